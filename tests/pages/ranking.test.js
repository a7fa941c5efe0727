// The ranking: its orders, filters, pages, bulk actions and keys.
import assert from 'node:assert/strict';
import test from 'node:test';
import { bug } from '../support/collector.js';
import { BROWSERS, HOUR } from './support/history.js';
import { startAsOwner } from './support/visitor.js';

const ago = (hours) => ({ timestamp: Date.now() - hours * HOUR, sent_at: Date.now() });
const words = async (visitor) => (await visitor.titles()).map((title) => title.split(' ')[1]);

/** Four bugs, of which each order puts another first. */
async function start(t) {
  const { collector, owner } = await startAsOwner(t);
  const firefox = { user_agent: BROWSERS.Firefox, release: '2.0', environment: 'staging', tags: { plan: 'club' } };
  await collector.report(
    bug('basket', { count: 100, user: 'a', release: '1.0', ...ago(100) }),
    ...['a', 'b', 'c'].map((user) => bug('coupon', { user, count: 2, url: 'https://shop.example/sale', ...ago(60) })),
    bug('payment', { user: 'a', ...firefox, ...ago(50) }),
    bug('payment', { count: 29, user: 'a', ...firefox, ...ago(3) }),
    bug('search', { user: 'd' }),
  );
  await owner.open('/p/shop');
  return { collector, owner };
}

test('each order shows the number that it sorted by, on a phone too', async (t) => {
  const { owner } = await start(t);
  assert.deepEqual(await words(owner), ['basket', 'payment', 'coupon', 'search']);
  assert.equal(await owner.text('h1'), '1 of 4 bugs causes 72% of errors');
  assert.match(await owner.text('.hero'), /It takes 2 bugs to reach 80% of 137 errors/);
  assert.deepEqual(await owner.texts('.bug .mark'), ['rising', 'new']);

  await owner.follow('Users');
  assert.equal(owner.address, '/p/shop?sort=users');
  await owner.follow('Errors');
  assert.equal(owner.address, '/p/shop');

  await owner.page.setViewport({ width: 360, height: 800 });
  for (const [sort, word, number] of [
    ['users', 'coupon', '3'],
    ['trend', 'payment', '+29'],
    ['new', 'search', 'just now'],
  ]) {
    await owner.choose('[name=sort]', sort);
    assert.deepEqual([(await words(owner))[0], await owner.text('td.sorted')], [word, number]);
    assert.ok(await (await owner.page.$('td.sorted')).isVisible());
  }
});

test('filters and search narrow the rows, the sentence and the chart, and each view is an address', async (t) => {
  const { owner } = await start(t);
  for (const [name, value, expected] of [
    ['release', '1.0', ['basket']],
    ['environment', 'staging', ['payment']],
    ['browser', 'Firefox', ['payment']],
    ['page', '/sale', ['coupon']],
    ['tag', 'plan:club', ['payment']],
    ['user', 'b', ['coupon']],
    ['since', new Date(Date.now() - 10 * HOUR).toISOString().slice(0, 16).replace('T', ' '), ['payment', 'search']],
  ]) {
    await owner.press('More filters');
    await owner.fill({ [name]: value });
    await owner.follow('Apply');
    assert.equal(owner.address, `/p/shop?${new URLSearchParams({ [name]: value })}`);
    assert.deepEqual(await words(owner), expected, name);
    await owner.follow('Clear');
  }

  await owner.choose('[name=period]', '24h');
  assert.equal(await owner.text('h1'), '1 of 2 bugs causes 96% of errors');
  assert.equal((await owner.page.$$('.pareto .bar')).length, 2);
  await owner.page.keyboard.press('/');
  await owner.page.keyboard.type('paymentHandler');
  await owner.followKey('Enter');
  assert.equal(owner.address, '/p/shop?q=paymentHandler&period=24h');
  await owner.follow('Error: payment broke');
  assert.equal((await owner.terms('.figures')).Errors, '29');
  await owner.follow('All time');
  assert.equal((await owner.terms('.figures')).Errors, '30');

  await owner.open('/p/shop?q=nothing');
  assert.equal(await owner.text('h1'), 'No group matches this filter');
  assert.equal(await owner.open('/p/shop?period=soon'), 422);
  assert.match(await owner.text(), /Period: must be like 24h/);
});

test('pages follow each other, and the CSV has every row of the filter', async (t) => {
  const { owner } = await start(t);
  await owner.open('/p/shop?user=a&limit=2');
  await owner.follow('Next');
  assert.deepEqual([await words(owner), await owner.texts('td.rank')], [['coupon'], ['3']]);
  assert.match(await owner.text('.pages'), /^Previous 3–3 of 3/);
  const csv = await owner.page.evaluate(async (url) => (await fetch(url)).text(), await owner.href('Export CSV'));
  const rows = csv
    .trim()
    .split('\n')
    .map((line) => line.split(','))
    .map((cells) => `${cells[2]} ${cells[4]}`);
  assert.deepEqual(rows, [
    'title count',
    'Error: basket broke 100',
    'Error: payment broke 30',
    'Error: coupon broke 2',
  ]);
  await owner.follow('Previous');
  assert.deepEqual(await words(owner), ['basket', 'payment']);
});

test('bulk actions change the selected groups', async (t) => {
  const { owner } = await start(t);
  await owner.page.click('[data-select-all]');
  await owner.follow('Resolve');
  assert.deepEqual([await owner.text('h1'), await owner.text('#toast')], ['No open bugs', 'Resolved.']);
  await owner.follow('Show them');
  for (const box of (await owner.page.$$('[data-row] input')).slice(1, 3)) await box.click();
  await owner.follow('Reopen');
  await owner.choose('[name=status]', '');
  assert.deepEqual(await words(owner), ['payment', 'coupon']);
});

test('keys move, select, merge, ignore, resolve and open', async (t) => {
  const { collector, owner } = await start(t);
  await owner.page.keyboard.type('jjxjx');
  await owner.followKey('m');
  assert.deepEqual(await owner.texts('td.sorted'), ['100 73%', '36 26%', '1 0.7%']);
  await owner.page.keyboard.type('jjk');
  await owner.followKey('i');
  assert.deepEqual(await collector.counts('status=ignored'), { 'Error: basket broke': 100 });
  await owner.page.keyboard.type('jj');
  await owner.followKey('e');
  assert.deepEqual(await collector.counts('status=resolved'), { 'Error: search broke': 1 });
  await owner.page.keyboard.type('j');
  await owner.followKey('Enter');
  assert.equal((await owner.terms('.figures')).Errors, '36');
  await owner.followKey('u');
  assert.equal(owner.address, '/p/shop');
});
