import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { build } from '../support/bundle.js';
import { TOKEN, bug, scratchFolder, startCollector, vitalfew } from '../support/collector.js';

const URL_OF_SCRIPT = 'https://shop.example/assets/app.js?v=1';
const [first, second] = [
  build({ url: URL_OF_SCRIPT, release: '1.0' }),
  build({ url: URL_OF_SCRIPT, release: '2.0', swapped: true }),
];

const put = (c, query, content) => c.ok('PUT', `artifacts?${new URLSearchParams(query)}`, content);
const byCulprit = async (c, query) => Object.fromEntries((await c.groups(query)).map(({ culprit, count }) => [culprit, count]));

test('an uploaded folder shows the original file, function and lines', async (t) => {
  const [c, folder] = [await startCollector(t), scratchFolder(t)];
  mkdirSync(join(folder, 'assets/maps'), { recursive: true });
  writeFileSync(join(folder, 'assets/app.js'), `\ufeff${first.code}//# sourceMappingURL=maps/other-name.map`);
  writeFileSync(join(folder, 'assets/maps/other-name.map'), first.map);
  const remote = ['--url', c.url, '--token', await c.token('upload')];
  const { stdout, stderr } = await vitalfew(['upload', folder, '--release', '1.0', ...remote]);
  assert.equal(stdout, 'Uploaded for release 1.0. Scripts: 1. Source maps: 1.\n');
  assert.match(stderr, /\[2\/2\] assets\/app.js/);

  await c.report(first.basket);
  const { frames, notes } = await c.ok('GET', 'groups/1');
  assert.deepEqual([frames[0].file, frames[0].function, frames[0].line, notes], ['src/totals.js', 'basketTotal', 4, []]);
  assert.equal(frames[0].source.line, '  return lines[0].amount + basket.shipping;');
});

test('a map is found by its debug id, or inside its script', async (t) => {
  const c = await startCollector(t);
  const id = '7d1e4b90-36ac-4f28-b5d7-e80a9c62f143';
  await put(c, { name: 'unrelated.map' }, JSON.stringify({ ...JSON.parse(first.map), debugId: id }));
  await put(c, { name: 'app.js', release: '2.0' }, `${second.code}//# sourceMappingURL=data:application/json;base64,${btoa(second.map)}`);
  await c.report({ ...first.basket, debug_ids: { [URL_OF_SCRIPT]: id.toUpperCase() } }, second.basket);
  await c.regrouped();
  assert.deepEqual(await byCulprit(c), { 'basketTotal (src/totals.js)': 2 });
});

test('maps that arrive late regroup the past, with exact counts, links and status', async (t) => {
  const c = await startCollector(t);
  await c.report({ ...first.basket, count: 1000 });
  await c.report({ ...first.refund, count: 100 });
  await c.report({ ...second.basket, count: 10 }, { ...second.refund, count: 1 });
  const before = await c.groups();
  assert.notDeepEqual(before.map(({ count }) => count), [1010, 101], 'the stack text alone should not be enough');
  await c.ok('PATCH', 'groups/1', { status: 'ignored' });

  for (const [release, { map }] of [['1.0', first], ['2.0', second]]) await put(c, { name: 'app.js.map', release }, map);
  await c.regrouped();
  assert.deepEqual(await byCulprit(c, 'status=ignored'), { 'basketTotal (src/totals.js)': 1010 });
  assert.deepEqual(await byCulprit(c), { 'refundTotal (src/totals.js)': 101 });
  for (const { id } of before) assert.ok([1010, 101].includes((await c.ok('GET', `groups/${id}`)).count));
});

test('a file that is replaced without a release does not rewrite what the old one showed', async (t) => {
  const c = await startCollector(t);
  await put(c, { name: 'app.js.map' }, first.map);
  await c.report(first.basket);
  await c.regrouped();
  await put(c, { name: 'app.js.map' }, second.map);
  await c.report(second.basket);
  await c.regrouped();
  assert.deepEqual(await byCulprit(c), { 'basketTotal (src/totals.js)': 2 });
});

test('a missing, mismatched or broken map is explained', async (t) => {
  const c = await startCollector(t);
  await c.report(first.basket);
  const note = async () => (await c.ok('GET', 'groups/1')).notes.join();
  assert.match(await note(), /^app.js: Neither the script nor its source map is known/);
  await put(c, { name: 'app.js.map', release: '0.9' }, first.map);
  assert.match(await note(), /uploaded for release 0.9, but this report is from 1.0/);
  assert.match((await put(c, { name: 'app.js.map', release: '1.0' }, '<!doctype html>')).warning, /HTML page/);
  assert.match(await note(), /cannot be read: it is an HTML page/);
  await put(c, { name: 'app.js.map', release: '1.0' }, { version: 3, sources: ['a.js'], names: [], mappings: ';AAAA' });
  assert.match(await note(), /no entry for line 1/);
});

test('a 50 MB map is used without holding up reports, and the cache keeps to its limit', async (t) => {
  const c = await startCollector(t, { flags: ['--map-cache-mb', '16'] });
  const map = JSON.parse(first.map);
  map.mappings += `;${'CAAC,'.repeat(6_000_000)}CAAC`;
  map.sources.push('filler.js');
  map.sourcesContent.push('// filler\n'.repeat(2_000_000));
  await put(c, { name: 'app.js.map', release: '1.0' }, map);

  await c.report(first.basket, bug('other'));
  assert.equal((await c.ok('GET', 'regroup')).waiting >= 1, true, 'the report should not have waited for the map');
  await c.regrouped();
  assert.ok('basketTotal (src/totals.js)' in (await byCulprit(c)));
  const metrics = await c.request('GET', '/metrics', undefined, { Authorization: `Bearer ${TOKEN}` });
  assert.ok(metrics.body.match(/^vitalfew_map_cache_bytes (\d+)/m)[1] <= 16 << 20);
});
