// A built application on the web. It stands behind a front that answers for the shop's API and loses one chunk.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { buildEnvironment } from '../../plugin/support/project.js';
import { contentType, serve, waitFor } from '../../support/browser.js';
import { afterwards } from '../../support/collector.js';
import { MISSING_CHUNK } from './shop.js';
import { freePort } from '../../support/ports.js';

const json = (status) => (_request, response) => response.writeHead(status, { 'Content-Type': 'application/json' }).end('{}');
const API = { '/api/orders': json(200), '/api/account': json(500), '/api/invoices': json(500), '/favicon.ico': '' };

const staticFiles = (folder) => async (request) => {
  const file = join(folder, extname(request.url) ? request.url : 'index.html');
  if (!existsSync(file)) return new Response('', { status: 404 });
  return new Response(readFileSync(file), { headers: { 'Content-Type': contentType(file) } });
};

async function ownServer(t, folder, script) {
  const PORT = String(await freePort());
  const env = buildEnvironment({ PORT, HOST: '127.0.0.1', NEXT_TELEMETRY_DISABLED: '1' });
  const server = spawn(process.execPath, script, { cwd: folder, env, stdio: 'ignore' });
  const exited = once(server, 'exit');
  afterwards(t, () => server.kill('SIGKILL') && exited);
  const ask = ({ url, headers }) => fetch(`http://127.0.0.1:${PORT}${url}`, { headers, redirect: 'manual' });
  const answers = () => (assert.equal(server.exitCode, null), ask({ url: '/' }).catch(() => null));
  await waitFor(answers, "the application's server", 120);
  return ask;
}

/** Serves a build until the test ends, with `snippet` first in each page's head. Resolves to its address. */
export async function publish(t, folder, { output, server }, snippet = '') {
  const ask = server ? await ownServer(t, folder, server) : staticFiles(join(folder, output));
  async function forward(request, response) {
    const reply = await ask(request);
    const type = reply.headers.get('content-type') ?? '';
    let body = Buffer.from(await reply.arrayBuffer());
    if (type.includes('javascript') && body.includes(MISSING_CHUNK)) return response.writeHead(404).end();
    if (type.includes('text/html')) body = String(body).replace('<head>', (head) => head + snippet);
    const headers = [...reply.headers].filter(([name]) => !/^(content-(length|encoding)|transfer-encoding)$/.test(name));
    response.writeHead(reply.status, Object.fromEntries(headers)).end(body);
  }
  const front = await serve({ ...API, '*': (request, response) => forward(request, response).catch(() => response.destroy()) });
  afterwards(t, front.close);
  return front.url;
}
