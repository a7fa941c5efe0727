// Real browsers, and pages for them on loopback.
import { existsSync, readdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, extname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import puppeteer from 'puppeteer-core';
import { listen } from './ports.js';

const COMMANDS = { chromium: ['chromium', 'chromium-browser', 'google-chrome'], firefox: ['firefox-esr', 'firefox'] };
const TYPES = {
  '.css': 'text/css',
  '.js': 'text/javascript; charset=utf-8',
  '.json': 'application/json',
  '.wasm': 'application/wasm',
};

export const contentType = (path) => TYPES[extname(path)] ?? 'text/html; charset=utf-8';

/** The path of the first of `commands` that is on PATH. */
export function findOnPath(...commands) {
  const folders = process.env.PATH.split(delimiter);
  const path = commands.flatMap((command) => folders.map((folder) => join(folder, command))).find(existsSync);
  if (!path) throw new Error(`${commands[0]} is not on PATH`);
  return path;
}

/** The path of WebKit's browser, if it is installed. Debian keeps it among the libraries. */
export function miniBrowser() {
  const places = readdirSync('/usr/lib').map((folder) => `/usr/lib/${folder}/webkit2gtk-4.1/MiniBrowser`);
  return process.env.MINIBROWSER ?? places.find(existsSync);
}

/** Starts `chromium` or `firefox`, headless. `options` go to Puppeteer. */
export function launch(engine = 'chromium', options = {}) {
  const executablePath = findOnPath(...COMMANDS[engine]);
  if (engine === 'firefox') return puppeteer.launch({ browser: 'firefox', executablePath, ...options });
  const args = ['--disable-gpu', '--disable-quic', '--disable-component-update', ...(options.args ?? [])];
  if (process.getuid?.() === 0) args.push('--no-sandbox');
  return puppeteer.launch({ executablePath, ...options, args });
}

/**
 * Serves `files`, by path, with `headers`. A file is its content or a `(request, response)` handler, and may be added
 * later. `'*'` answers for every other path. Resolves to `{ url, close }`.
 */
export async function serve(files, headers = {}) {
  const server = createServer((request, response) => {
    const { pathname } = new URL(request.url, 'http://127.0.0.1');
    const file = files[pathname] ?? files['*'];
    if (typeof file === 'function') return file(request, response);
    response.writeHead(file === undefined ? 404 : 200, { 'Content-Type': contentType(pathname), ...headers }).end(file);
  });
  return { url: `http://127.0.0.1:${await listen(server)}`, close: () => server.close().closeAllConnections() };
}

/** Resolves to the first truthy result of `probe`. */
export async function waitFor(probe, what = String(probe), seconds = 30) {
  const deadline = Date.now() + seconds * 1000;
  for (;;) {
    const result = await probe();
    if (result) return result;
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}`);
    await sleep(25);
  }
}
