import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { copyFileSync, mkdirSync, readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { waitFor } from '../support/browser.js';
import { bug, newSqlite, newStorage, scratchFolder, startCollector, vitalfew } from '../support/collector.js';
import { fill, snapshot } from '../support/sample.js';

test('metrics, the log and the outcomes account for every report', async (t) => {
  const c = await startCollector(t, { flags: ['--metrics-token', 'scraper', '--log-format', 'json'] });
  await c.post([bug('cart', { id: 1 }), bug('cart', { id: 1 }), {}, { message: 'ResizeObserver loop limit exceeded' }]);
  await c.request('POST', '/api/report?key=wrong', bug('cart'));
  const { body } = await c.request('GET', '/metrics', undefined, { Authorization: 'Bearer scraper' });
  const counted = [...body.matchAll(/^vitalfew_reports_total\{outcome="(\w+)"\} (\d+)/gm)].map(([, name, count]) => [name, count]);
  assert.deepEqual(Object.fromEntries(counted), { stored: '1', duplicate: '1', invalid: '2', filtered: '1' });
  assert.equal((await c.request('GET', '/readyz')).status, 200);

  assert.equal(await c.stop('SIGTERM'), 0);
  assert.deepEqual(c.stderr.trim().split('\n').map((line) => JSON.parse(line).message), ['started', 'stopped']);
  const { outcomes, unclaimed } = await (await c.start()).ok('GET', 'outcomes');
  assert.deepEqual(outcomes.map(({ outcome, count }) => `${count} ${outcome}`), ['1 duplicate', '1 filtered', '1 invalid', '1 stored']);
  assert.deepEqual(unclaimed, [{ outcome: 'invalid', reason: 'key', count: 1 }]);
});

test('a backup taken while running restores whole', async (t) => {
  const c = await startCollector(t, { storage: newSqlite(t) });
  await fill(c);
  const [copy, storage] = [join(scratchFolder(t), 'copy.db'), newSqlite(t)];
  assert.equal((await c.run('backup', copy)).code, 0);
  assert.match((await c.run('backup', copy)).stderr, /exists already/);
  mkdirSync(storage[1]);
  copyFileSync(copy, join(storage[1], 'vitalfew.db'));
  assert.deepEqual(await snapshot(await startCollector(t, { storage, project: c.project })), await snapshot(c));
});

test('an export imports whole, on either back end, or not at all', async (t) => {
  const c = await startCollector(t);
  await fill(c);
  const file = join(scratchFolder(t), 'all.jsonl');
  const [, rows] = (await c.run('export', file)).stderr.match(/^Exported (\d+) rows/);
  const text = readFileSync(file, 'utf8');
  for (const storage of [newSqlite(t), newStorage(t)]) {
    const load = (input) => vitalfew(['import', '-', ...storage], { input });
    assert.match((await load(text.replace(/.*\n$/, ''))).stderr, /nothing was imported: the export is cut short/);
    assert.match((await load(text.replace('\n', '\nnonsense\n'))).stderr, /line 2 is not a line of an export/);
    assert.equal((await load(`\ufeff${text.replaceAll('\n', '\r\n')}`)).stdout, `Imported ${rows} rows.\n`);
    assert.match((await load(text)).stderr, /not empty/);
    assert.deepEqual(await snapshot(await startCollector(t, { storage, project: c.project })), await snapshot(c));
  }
});

test('a database from a newer version is refused, untouched', async (t) => {
  const c = await startCollector(t);
  await c.report(bug('cart'));
  await c.stop('SIGTERM');
  c.sql('INSERT INTO migrations VALUES (999)');
  const content = () => (c.storage[0] === '--data' ? readFileSync(join(c.storage[1], 'vitalfew.db')) : c.sql('SELECT COUNT(*) FROM passes'));
  const before = content();
  const { code, stderr } = await c.run('serve', '--listen', '127.0.0.1:0');
  assert.deepEqual([code, content()], [1, before]);
  assert.match(stderr, /has format 999.*install a newer vitalfew\n$/);
});

test('old reports go, and their counts stay', async (t) => {
  const c = await startCollector(t, { flags: ['--retention-days', '2'] });
  await c.report(bug('cart', { count: 5, timestamp: Date.now() - 3 * 86_400_000, sent_at: Date.now() }), bug('cart'));
  await c.stop('SIGTERM');
  await c.start();
  await waitFor(async () => (await c.ok('GET', 'groups/1/reports')).reports.length === 1);
  assert.deepEqual(await c.counts('period=7d'), { 'Error: cart broke': 6 });
});

test('the disk budget thins common groups before rare ones, and gives the space back', async (t) => {
  const c = await startCollector(t, { storage: newSqlite(t), flags: ['--disk-budget-mb', '4'] });
  const bulky = (word) => bug(word, { breadcrumbs: [1, 2, 3, 4].map(() => ({ message: randomBytes(500).toString('hex') })) });
  await c.report(bulky('rare'), bulky('rare'));
  for (let batch = 0; batch < 15; batch++) await c.report(...Array.from({ length: 400 }, () => bulky('common')));
  const size = () => readdirSync(c.storage[1]).reduce((sum, file) => sum + statSync(join(c.storage[1], file)).size, 0);
  await waitFor(() => size() <= 4 << 20, 'the folder to shrink', 60);
  assert.deepEqual(await c.counts(), { 'Error: common broke': 6000, 'Error: rare broke': 2 });
  assert.equal((await c.ok('GET', 'groups/1/reports')).reports.length, 2);
});
