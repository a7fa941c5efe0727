import { spawn } from 'node:child_process';
import { miniBrowser } from '../../support/browser.js';

/** Opens a page that drives itself. Returns a function that closes the browser. */
export function openInWebKit(url) {
  const path = miniBrowser();
  if (!path) throw new Error("WebKit's MiniBrowser is missing: install webkit2gtk-driver, or set MINIBROWSER");
  const browser = spawn('xvfb-run', ['-a', path, url], { stdio: 'ignore', detached: true });
  return () => process.kill(-browser.pid);
}
