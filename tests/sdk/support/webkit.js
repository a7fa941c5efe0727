import { spawn } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';

/** Debian keeps WebKit's browser among the libraries. */
function miniBrowser() {
  const places = readdirSync('/usr/lib').map((folder) => `/usr/lib/${folder}/webkit2gtk-4.1/MiniBrowser`);
  const path = process.env.MINIBROWSER ?? places.find(existsSync);
  if (!path) throw new Error("WebKit's MiniBrowser is missing: install webkit2gtk-driver, or set MINIBROWSER");
  return path;
}

/** Opens a page that drives itself. Returns a function that closes the browser. */
export function openInWebKit(url) {
  const browser = spawn('xvfb-run', ['-a', miniBrowser(), url], { stdio: 'ignore', detached: true });
  return () => process.kill(-browser.pid);
}
