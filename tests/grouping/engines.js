// Opens a page that drives itself in a real browser, and returns what the page posts to /done.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { json } from 'node:stream/consumers';
import { miniBrowser } from '../support/browser.js';

const PATIENCE_MS = 60_000;

const COMMANDS = {
  chromium: (profile) => [
    'chromium',
    ...['--headless', '--disable-gpu', '--no-first-run', '--disable-background-networking', '--disable-sync'],
    ...['--disable-component-update', '--remote-debugging-port=0', `--user-data-dir=${profile}`],
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
  ],
  firefox: (profile) => ['firefox-esr', '--headless', '--no-remote', '--profile', profile],
  webkit: () => ['xvfb-run', '-a', miniBrowser()],
};

const onPath = (command) => process.env.PATH.split(delimiter).some((folder) => existsSync(join(folder, command)));

export const ENGINES = Object.keys(COMMANDS);

export const installedEngines = () =>
  ENGINES.filter((engine) => onPath(COMMANDS[engine]('')[0]) && (engine !== 'webkit' || miniBrowser()));

/** Serves `html` at / and the files of `folder` below it. */
export async function visit(engine, html, folder) {
  let finish;
  const posted = new Promise((resolve, reject) => {
    finish = resolve;
    setTimeout(() => reject(new Error(`${engine} posted nothing`)), PATIENCE_MS).unref();
  });
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, 'http://localhost');
    if (pathname === '/never') return;
    if (pathname === '/hang-up') return request.socket.destroy();
    if (pathname === '/done') finish(await json(request));
    if (pathname === '/') return response.setHeader('Content-Type', 'text/html; charset=utf-8').end(html);
    const script = await readFile(join(folder, pathname)).catch(() => null);
    response.writeHead(script ? 200 : 404, { 'Content-Type': 'text/javascript; charset=utf-8' }).end(script ?? '');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const origin = `http://127.0.0.1:${server.address().port}`;
  const profile = await mkdtemp(join(tmpdir(), 'vitalfew-profile-'));
  const [command, ...flags] = COMMANDS[engine](profile);
  const browser = spawn(command, [...flags, `${origin}/`], { stdio: 'ignore', detached: true });
  try {
    // The port differs at each run, so recordings name a fixed origin instead.
    return JSON.parse(JSON.stringify(await posted).replaceAll(origin, 'https://app.example'));
  } finally {
    process.kill(-browser.pid);
    server.close().closeAllConnections();
    await rm(profile, { recursive: true, force: true, maxRetries: 10 });
  }
}
