// What may stand between a collector and PostgreSQL, and steps that several of these tests share.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { waitFor } from '../support/browser.js';
import { afterwards, bug, startCollector } from '../support/collector.js';
import { ORDINARY_USER, sql } from '../support/postgres.js';
import { freePort } from '../support/ports.js';

/** Resolves to the URL of a new database, which goes when its server does. */
export async function emptyDatabase(server, clauses = '') {
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  await sql(server.url, `CREATE DATABASE ${name} ${clauses}`);
  return Object.assign(new URL(server.url), { pathname: name }).href;
}

export const through = (url, ...hops) => url.replace(/127\.0\.0\.1:\d+/, hops.map(({ port }) => `127.0.0.1:${port}`).join());

/** A collector that has stored one report. */
export async function collectorOn(t, url, options) {
  const c = await startCollector(t, { storage: ['--database-url', url], ...options });
  await c.report(bug('cart'));
  return c;
}

/** Resends a report until it is taken, as the SDK does. It then counts once, beside the first. */
export async function assertRecovers(c) {
  await waitFor(async () => {
    const { status } = await c.post(bug('login', { id: 'resent' }));
    assert.ok([202, 503].includes(status), `a report got ${status}`);
    return status === 202 && (await c.api('GET', 'groups')).status === 200;
  }, 'a report to be taken', 60);
  // Each reading connection learns of a silent fault by itself, and refuses one request.
  let groups;
  await waitFor(async () => (groups = (await c.api('GET', 'groups')).body.groups)?.length === 2, 'both groups', 60);
  assert.deepEqual(Object.fromEntries(groups.map(({ title, count }) => [title, count])), { 'Error: cart broke': 1, 'Error: login broke': 1 });
}

/** A TCP relay whose faults are silent: nothing is closed. */
export async function startRelay(t, target) {
  const [sockets, flowing] = [[], new Set()];
  let frozen = false;
  const join = ([a, b]) => a.pipe(b).pipe(a);
  const part = (pair) => pair.forEach((end) => end.unpipe().pause());
  const listener = createServer({ noDelay: true }, (client) => {
    const pair = [client, connect({ host: '127.0.0.1', port: target.port, noDelay: true })];
    for (const end of pair) sockets.push(end.on('error', () => {}));
    flowing.add(pair);
    if (!frozen) join(pair);
  }).listen(0, '127.0.0.1');
  await once(listener, 'listening');
  afterwards(t, () => [listener.close(), sockets.forEach((socket) => socket.destroy())]);
  return {
    port: listener.address().port,
    /** Nothing passes, on old connections or new. */
    freeze() {
      frozen = true;
      flowing.forEach(part);
    },
    thaw() {
      frozen = false;
      flowing.forEach(join);
    },
    /** Nothing passes on the old connections ever again, and the server is told or not. New ones work. */
    forget({ tellServer }) {
      flowing.forEach(part);
      if (tellServer) flowing.forEach(([, server]) => server.destroy());
      flowing.clear();
    },
  };
}

export async function startPooler(t, server, settings) {
  const port = await freePort();
  const file = join(server.folder, `pooler-${port}.ini`);
  const own = ['listen_addr = 127.0.0.1', `listen_port = ${port}`, 'unix_socket_dir =', 'auth_type = any', ...settings];
  writeFileSync(file, ['[databases]', `* = host=127.0.0.1 port=${server.port} user=postgres`, '[pgbouncer]', ...own].join('\n'));
  const pooler = spawn('pgbouncer', ['-q', file], { ...ORDINARY_USER, stdio: 'ignore' });
  afterwards(t, () => pooler.kill('SIGKILL'));
  await waitFor(() => sql(through(server.url, { port }), 'SELECT 1').catch(() => null), 'PgBouncer to start');
  return { port };
}
