import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { setImmediate as turn, setTimeout as sleep } from 'node:timers/promises';
import { waitFor } from '../support/browser.js';
import { build } from '../support/bundle.js';
import { BINARY, bug, newSqlite, newStorage, startCollector } from '../support/collector.js';

const total = async (c) => (await c.ok('GET', 'groups?status=all')).total_reports;

test('killed under load, it keeps what it acknowledged and counts a resent report once', async (t) => {
  const c = await startCollector(t);
  const [acknowledged, unsure] = [[], []];
  let ids = 0;
  const send = async () => {
    for (;;) {
      const report = bug('cart', { id: ++ids, release: `1.${ids % 40}` });
      if ((await c.post(report).catch(() => ({}))).status !== 202) return unsure.push(report);
      acknowledged.push(report);
    }
  };
  for (let round = 1; round <= 4; round++) {
    const senders = Array.from({ length: 16 }, send);
    await waitFor(() => acknowledged.length >= round * 300);
    await Promise.all([c.stop(), ...senders]);
    await c.start();
    assert.ok((await total(c)) >= acknowledged.length);
  }
  await c.report(...unsure, ...acknowledged.slice(-500));
  assert.equal(await total(c), ids);
});

test('killed while it makes its tables, it starts again', async (t) => {
  for (let delay = 0; delay < 60; delay += 6) {
    const storage = newStorage(t);
    const early = spawn(BINARY, ['serve', '--listen', '127.0.0.1:0', ...storage]);
    if (storage[0] === '--data') while (!existsSync(join(storage[1], 'vitalfew.db'))) await turn();
    await sleep(storage[0] === '--data' ? delay / 4 : delay * 4);
    early.kill('SIGKILL');
    await once(early, 'close');
    const c = await startCollector(t, { storage });
    await c.report(bug('cart'));
    assert.equal(await total(c), 1);
    await c.stop();
  }
});

test('killed while it regroups, it finishes with exact counts', async (t) => {
  const c = await startCollector(t);
  const builds = [false, true].map((swapped) => build({ url: `https://shop.example/${swapped}/app.js`, swapped }));
  const of = (release) => ['basket', 'refund'].map((name) => ({ ...builds[release % 2][name], release, count: name === 'basket' ? 1000 : 1 }));
  await c.report(...Array.from({ length: 400 }, (_, release) => of(release)).flat());
  for (const swapped of [false, true]) await c.ok('PUT', `artifacts?name=${swapped}/app.js.map`, builds[Number(swapped)].map);
  for (const delay of [30, 120, 200]) {
    await sleep(delay);
    await c.stop();
    await c.start();
    assert.equal(await total(c), 400_400);
  }
  await c.regrouped();
  assert.deepEqual((await c.groups()).map(({ count }) => count), [400_000, 400]);
});

test('SIGTERM lets a request in progress finish', async (t) => {
  const c = await startCollector(t);
  const [socket, body] = [connect(c.port, '127.0.0.1'), JSON.stringify(bug('cart'))];
  socket.write(`POST /api/report HTTP/1.1\r\nHost: x\r\nExpect: 100-continue\r\nContent-Length: ${body.length}\r\n\r\n`);
  await once(socket, 'readable');
  const stopped = c.stop('SIGTERM');
  await waitFor(() => c.request('GET', '/healthz').then(() => false, () => true));
  socket.write(body);
  assert.match(await text(socket), /HTTP\/1.1 202/);
  assert.equal(await stopped, 0);
  assert.equal(await total(await c.start()), 1);
});

async function assertRefusedThenTaken(c, report, mend) {
  const { status, headers } = await c.post(report);
  assert.deepEqual([status, headers.get('retry-after')], [503, '5']);
  assert.equal((await c.request('GET', '/healthz')).status, 200);
  await waitFor(async () => (await c.request('GET', '/readyz')).status === 503);
  await mend();
  assert.equal((await c.report(report)).stored, 1);
  await waitFor(async () => (await c.request('GET', '/readyz')).status === 200);
}

test('a full disk gives 503, never 202, and it recovers by itself', async (t) => {
  // A limit on file size stands in for the disk, and needs no privileges.
  const wrapper = ['bash', '-c', 'trap "" XFSZ; ulimit -S -f 2048; exec "$@"', '-'];
  const c = await startCollector(t, { storage: newSqlite(t), wrapper });
  const bulky = (id) => bug('cart', { id, breadcrumbs: Array.from({ length: 50 }, () => ({ message: randomBytes(500).toString('hex') })) });
  let stored = 0;
  while ((await c.post(bulky(stored))).status === 202) stored++;
  assert.ok(stored > 0);
  await assertRefusedThenTaken(c, bulky(stored), async () => {
    assert.equal((await c.api('GET', 'groups')).status, 200);
    execFileSync('prlimit', ['--pid', c.process.pid, '--fsize=unlimited']);
  });
  assert.equal(await total(c), stored + 1);
});

test('a locked database gives 503, and it recovers by itself', async (t) => {
  const c = await startCollector(t, { storage: newSqlite(t) });
  const holder = spawn('sqlite3', ['-cmd', '.timeout 5000', join(c.storage[1], 'vitalfew.db')]);
  holder.stdin.write("BEGIN IMMEDIATE; SELECT 'held';\n");
  await once(holder.stdout, 'data');
  await assertRefusedThenTaken(c, bug('cart', { id: 1 }), () => Promise.all([once(holder, 'close'), holder.stdin.end()]));
  assert.equal(await total(c), 1);
});
