// Stops, damage, erasure, and what one project can do to another.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { copyFileSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { waitFor } from '../support/browser.js';
import { TOKEN, bug, newSqlite, startCollector } from '../support/collector.js';

const several = (length, make) => Array.from({ length }, (_, index) => make(index));
const bulky = (word, crumbs) => bug(word, { breadcrumbs: several(crumbs, () => ({ message: randomBytes(500).toString('hex') })) });
const kept = async (c, id) => (await c.ok('GET', `groups/${id}/reports?limit=200`)).reports.length;
const neighbourOf = async (c) => Object.assign(Object.create(c), { project: await c.ok('POST', '/projects', { name: 'Other' }) });

test('after a clean stop the one file holds everything', async (t) => {
  const [c, storage] = [await startCollector(t, { storage: newSqlite(t) }), newSqlite(t)];
  await c.report(bug('cart'), bug('login'));
  await c.stop('SIGTERM');
  mkdirSync(storage[1]);
  copyFileSync(join(c.storage[1], 'vitalfew.db'), join(storage[1], 'vitalfew.db'));
  assert.equal((await (await startCollector(t, { storage, project: c.project })).groups()).length, 2);
});

test('once it meets a damaged page, reports get 503 and so does /readyz', async (t) => {
  const c = await startCollector(t, { storage: newSqlite(t) });
  await c.report(bug('cart'));
  await c.stop('SIGTERM');
  const [file, page] = [join(c.storage[1], 'vitalfew.db'), Number(c.sql("SELECT rootpage FROM sqlite_schema WHERE name = 'batches'"))];
  writeFileSync(file, readFileSync(file).fill(0, (page - 1) * 4096, page * 4096));
  await c.start();
  assert.equal((await c.post(bug('cart'))).status, 503);
  assert.equal((await c.request('GET', '/readyz')).status, 503);
});

test('erasure finds a user however their id was stored, and after their reports have expired', async (t) => {
  const c = await startCollector(t, { flags: ['--retention-days', '2'] });
  const [user, long] = ['ann@shop.example', 'saml|'.repeat(60)];
  const theirs = (name, more) => bug('cart', { user, tags: { account: name }, ...more });
  await c.report(theirs('only-in-the-past', { timestamp: Date.now() - 5 * 86_400_000, sent_at: Date.now() }), theirs('ann-larsen'));
  await c.ok('PATCH', '', { settings: { scrub_patterns: ['\\w+@[\\w.]+'] } });
  await c.report(theirs('ann-larsen'), bug('cart', { user: long }), bug('cart', { user: 'bob' }));
  await c.stop('SIGTERM');
  await c.start();
  // Expiry deletes a report, and takes its user out of the counts in a later step.
  await waitFor(async () => (await c.counts(`user=${user}`))['Error: cart broke'] === 2);
  assert.equal(await kept(c, 1), 4);
  for (const [id, erased] of [[user, 2], [long, 1]]) assert.deepEqual(await c.ok('DELETE', `user-reports?user=${encodeURIComponent(id)}`), { erased });

  const files = c.storage[0] === '--data' ? readdirSync(c.storage[1]).map((file) => readFileSync(join(c.storage[1], file), 'latin1')) : [];
  for (const text of [(await c.run('export', '-')).stdout, ...files]) assert.doesNotMatch(text, /only-in-the-past|ann-larsen|ann@shop/);
  assert.deepEqual([await kept(c, 1), await c.counts('tag=account:(other)')], [1, { 'Error: cart broke': 3 }]);
});

test("a flood, even of small groups, evicts its own reports and not a neighbour's", async (t) => {
  const c = await startCollector(t, { flags: ['--disk-budget-mb', '8'] });
  const flooded = await neighbourOf(c);
  await c.report(...several(150, () => bug('cart')));
  for (let round = 0; round < 12; round++) await flooded.report(...several(40, (n) => ({ ...bulky('flood', 40), fingerprint: [n] })));
  await waitFor(async () => (await kept(flooded, 1)) < 12, 'thinning', 60);
  await waitFor(async () => {
    const { body } = await c.request('GET', '/metrics', undefined, { Authorization: `Bearer ${TOKEN}` });
    return body.match(/^vitalfew_database_bytes (\d+)/m)[1] <= 8 << 20;
  }, 'the database to shrink', 60);
  assert.equal(await kept(c, 1), 150);
});

for (const age of ['an older', 'a newer']) {
  test(`${age} neighbour's report is committed while a flood of new look-alikes is still being grouped`, async (t) => {
    const first = await startCollector(t);
    const second = await neighbourOf(first);
    const [c, flooded] = age === 'an older' ? [first, second] : [second, first];
    const word = () => randomBytes(8).toString('hex').replace(/\d/g, (digit) => 'ghijklmnop'[digit]);
    const lookAlike = (name) => bug(name, { stack: `Error\n    at ${name} (https://shop.example/app.js:1:1)` });
    const groups = () => Number(first.sql(`SELECT COUNT(*) FROM variants WHERE project = ${flooded.project.id}`));
    const flood = Promise.all(several(3, () => flooded.report(...several(1000, () => lookAlike(word())))));
    await waitFor(groups);
    await c.report(bug('cart'));
    assert.ok(groups() < 3000);
    await flood;
    assert.equal((await flooded.ok('GET', 'groups')).total_reports, 3000);
  });
}

test("SQLite finds a group's variants without reading all of the project's", async (t) => {
  const c = await startCollector(t, { storage: newSqlite(t) });
  for (const rest of ['ORDER BY count', 'GROUP BY release']) {
    assert.match(c.sql(`EXPLAIN QUERY PLAN SELECT count FROM variants WHERE project = 1 AND group_id = 1 ${rest}`), /variants_by_group/);
  }
});
