// What a group's page shows.
import assert from 'node:assert/strict';
import test from 'node:test';
import { transformSync } from 'esbuild';
import { serve } from '../support/browser.js';
import { afterwards, bug } from '../support/collector.js';
import { sendHistory } from './support/history.js';
import { startAsOwner } from './support/visitor.js';

async function openFirst(owner, query = '') {
  await owner.open(`/p/shop?${query}`);
  await owner.loading(() => owner.page.click('.bug > a'));
}

test('library frames are folded, and releases and an unusual browser are pointed out', async (t) => {
  const { collector, owner } = await startAsOwner(t);
  await sendHistory(collector, { everyHours: 15, perHour: 4, visits: 10 });
  await openFirst(owner, 'q=formatDeliveryDay');
  assert.equal(await owner.text('.breakdowns .notice'), '100% Safari, which is 20% of visits');
  const marks = await owner.page.$$eval('.timeline .release', (all) => all.map((mark) => mark.textContent));
  assert.deepEqual(marks.sort(), ['Release 2.3.0', 'Release 2.3.1', 'Release 2.4.0']);

  assert.doesNotMatch(await owner.text('.frames'), /batchedUpdates/);
  await owner.press('2 library frames');
  assert.match(await owner.text('.frames'), /formatDeliveryDay.*dispatch.*batchedUpdates/);

  await owner.follow('2.4.0', '.breakdowns');
  assert.match(await owner.text('main > .notice'), /These figures are for release 2\.4\.0/);
  const [{ count }] = await collector.groups('q=formatDeliveryDay&release=2.4.0');
  assert.equal((await owner.terms('.figures')).Errors, String(count));
});

test('causes are shown in order, and breadcrumbs with their repeats joined and the early ones folded', async (t) => {
  const { collector, owner } = await startAsOwner(t);
  const timestamp = Date.now();
  const crumb = (message) => ({ category: 'click', message, timestamp: timestamp - 1500 });
  const causes = [bug('storage'), { type: 'SyntaxError', message: 'bad JSON' }];
  await collector.report(bug('basket', { timestamp, causes, breadcrumbs: [...'abcdefghijjj'].map(crumb) }));
  await openFirst(owner);
  const thrown = ['Error basket broke', 'caused by Error storage broke', 'caused by SyntaxError bad JSON'];
  assert.deepEqual(await owner.texts('.thrown'), thrown);
  assert.match(await owner.text(), /Breadcrumbs 2 earlier −1\.5 s click c .* click j ×3 This report/);
  await owner.press('2 earlier');
  assert.match(await owner.text(), /2 earlier −1\.5 s click a −1\.5 s click b/);
});

test('reports are stepped through by button and by key', async (t) => {
  const { collector, owner } = await startAsOwner(t);
  for (const user of ['first', 'second', 'third']) await collector.report(bug('basket', { user }), bug('coupon'));
  await openFirst(owner, 'q=basket');
  const seen = [];
  for (const step of [
    () => owner.follow('Older'),
    () => owner.followKey('j'),
    () => owner.followKey('k'),
    () => owner.follow('Newer'),
  ]) {
    await step();
    seen.push(`${(await owner.terms('.facts'))['User id']}: ${await owner.texts('#stack .button')}`);
  }
  assert.deepEqual(seen, ['second: Older,Newer', 'first: Newer', 'second: Older,Newer', 'third: Older']);
});

test('a missing map is explained, and one click on its origin brings the source', async (t) => {
  const { collector, owner } = await startAsOwner(t, { flags: ['--allow-private', '127.0.0.1'] });
  const source =
    'export function basketTotal(basket) {\n  const { lines } = basket;\n  return lines.reduce(Math.max);\n}\n';
  const { code, map } = transformSync(source, { minify: true, sourcemap: true, sourcefile: 'src/basket.js' });
  const site = await serve({ '/app.js': `${code}//# sourceMappingURL=app.js.map`, '/app.js.map': map });
  afterwards(t, site.close);
  const stack = `TypeError: no lines\n    at t (${site.url}/app.js:1:${code.indexOf('reduce') + 1})`;
  await collector.report({ type: 'TypeError', message: 'no lines', stack });

  await openFirst(owner);
  assert.match(await owner.text('#stack .notice'), /^app\.js: Neither the script nor its source map is known/);
  assert.equal(await owner.text('#stack .notice code'), 'vitalfew upload');
  await owner.follow(`Fetch scripts from ${site.url}`);
  await owner.reloadUntil('.failing[data-line="3"]');
  assert.equal(await owner.text('.failing'), 'return lines.reduce(Math.max);');
  assert.match(await owner.text('.frame'), /^basketTotal \S*src\/basket\.js:3/);
  assert.deepEqual(await owner.texts('#stack .notice'), []);
});

test('"Script error." explains crossorigin', async (t) => {
  const { collector, owner } = await startAsOwner(t);
  await collector.report({ message: 'Script error.' });
  await openFirst(owner);
  assert.match(await owner.text(), /add crossorigin="anonymous" to its tag/);
});
