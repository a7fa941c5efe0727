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
  const firefox = { user_agent: BROWSERS.Firefox, release: '2.0', environment: 'canary', tags: { plan: 'club' } };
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

test('it opens on people, and each order shows the number that it sorted by, on a phone too', async (t) => {
  const { collector, owner } = await start(t);
  await collector.report(
    ...[...'vwxyz'].map((user) => bug('laptop', { user, environment: 'development' })),
    ...[...'vwxyz'].map((user) => bug('warning', { user, level: 'warning' })),
  );
  await owner.page.reload();
  assert.deepEqual(await words(owner), ['coupon', 'basket', 'payment', 'search']);
  assert.equal(await owner.text('h1'), 'Fix this one, and 50% of the people who hit an error would hit none.');
  assert.deepEqual(await owner.texts('td.sorted'), ['3 75%', '1 25%', '1 25%', '1 25%']);
  assert.equal(await owner.page.$eval('.pareto .bar', (bar) => bar.textContent), 'Rank 1: 3 people');
  assert.deepEqual(await owner.texts('td:last-child'), ['2 days ago', '4 days ago', '3 h ago', 'just now']);
  assert.deepEqual(await owner.texts('#widened, .bug .mark'), ['new']);

  await owner.follow('By errors');
  assert.deepEqual(await words(owner), ['basket', 'payment', 'coupon', 'search']);
  assert.equal(await owner.text('h1'), '1 of 4 bugs causes 72% of errors');
  assert.match(await owner.text('.hero'), /It takes 2 bugs to reach 80% of 137 errors/);
  await owner.follow('Error: payment broke');
  const figures = await owner.terms('.figures');
  assert.deepEqual([figures.Rank, figures['Share of errors']], ['2', '22%']);
  await owner.followKey('u');
  await owner.follow('People');
  assert.equal(owner.address, '/p/shop');
  await owner.follow('Shop');
  assert.match(await owner.text('.tiles a'), /1 of 4 bugs would free 50% .* 4 people, 137 errors Last 14 days · Live/);

  await owner.open('/p/shop?period=24h');
  assert.deepEqual(await words(owner), ['payment', 'search']);
  await owner.open('/p/shop');
  await owner.page.setViewport({ width: 360, height: 800 });
  for (const [sort, word, number] of [
    ['count', 'basket', '100 73%'],
    ['trend', 'basket', '+100'],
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
    ['os', 'Linux', ['payment']],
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

  await owner.choose('[name=environment]', 'canary');
  assert.deepEqual([owner.address, await words(owner)], ['/p/shop?environment=canary', ['payment']]);
  await owner.open('/p/shop');
  await owner.choose('[name=period]', '24h');
  assert.equal(await owner.text('h1'), 'Fix this one, and 50% of the people who hit an error would hit none.');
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
  assert.match(await owner.text('#mistake'), /period must be like 24h/);
});

test('the search box takes filters and ids, and explains a mistake while the page stays', async (t) => {
  const { collector, owner } = await start(t);
  const search = async (q) => {
    await owner.fill({ q });
    await owner.page.focus('[name=q]');
    await owner.followKey('Enter');
  };
  await search('broke -coupon user:a');
  assert.deepEqual([await words(owner), await owner.texts('.chip')], [['basket', 'payment'], ['user: a']]);
  await owner.follow('user: a');
  assert.deepEqual(await words(owner), ['basket', 'payment', 'search']);

  await search('basket status:done');
  assert.match(await owner.text('#mistake'), /status must be open, resolved/);
  assert.equal(await owner.page.$eval('[name=q]', (box) => box.value), 'basket status:done');
  assert.equal((await words(owner)).length, 4);

  for (const id of ['7c1f0e2ab94d4c55a3d2e6f708192a3b', 'order-17']) {
    await collector.report(bug('basket', { id, environment: 'staging' }), bug('basket'));
    await owner.open('/p/shop');
    await search(id);
    assert.equal((await owner.terms('.facts'))['Report id'], id);
  }
});

test('it widens by itself where nothing is found, unless the person has chosen', async (t) => {
  const { collector, owner } = await startAsOwner(t);
  await collector.report(bug('basket', { environment: 'staging', count: 3 }));
  await owner.open('/p/shop');
  const widened = 'Nothing matches in live environments, so this shows all environments.';
  assert.deepEqual([await owner.text('#widened'), await words(owner)], [widened, ['basket']]);
  assert.match(await owner.href('Export CSV'), /environment=%28all%29/);
  await owner.follow('Error: basket broke');
  assert.equal((await owner.terms('.figures')).Errors, '3');
  await owner.open('/p/shop/groups/1');
  assert.deepEqual([await owner.text('#widened'), (await owner.terms('.figures')).Errors], [widened, '3']);
  await owner.follow('Ranking');
  await owner.choose('[name=environment]', '(live)');
  assert.equal(await owner.text('h1'), 'No group matches this filter');
});

test('one page ranks across projects', async (t) => {
  const { collector, owner } = await start(t);
  const { key } = await collector.ok('POST', '/projects', { name: 'Bank' });
  await collector.request('POST', `/api/report?key=${key}`, [...'ab'].map((user) => bug('loan', { user })));
  await owner.open('/projects');
  await owner.follow('Rank bugs across projects');
  assert.deepEqual(await words(owner), ['coupon', 'loan', 'basket', 'payment', 'search']);
  assert.deepEqual((await owner.texts('.project')).slice(0, 2), ['Shop', 'Bank']);
  await owner.follow('Error: loan broke');
  assert.equal(owner.address, '/p/bank/groups/1');
});

test('pages follow each other, and the CSV has every row of the filter', async (t) => {
  const { owner } = await start(t);
  await owner.open('/p/shop?user=a&limit=2&sort=count');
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

test('bulk actions change the selected groups, and are undone', async (t) => {
  const { collector, owner } = await start(t);
  await owner.page.click('[data-select-all]');
  await owner.follow('Resolve');
  assert.deepEqual([await owner.text('h1'), await owner.text('#undo span')], ['No open bugs', 'Resolved in the next release.']);
  assert.ok((await collector.groups('status=resolved')).every((group) => group.resolved_after));
  await owner.follow('Show them');
  for (const box of (await owner.page.$$('[data-row] input')).slice(1, 3)) await box.click();
  await owner.follow('Reopen');
  await owner.choose('[name=status]', '');
  assert.deepEqual(await words(owner), ['basket', 'payment']);

  const [{ account }] = (await collector.ok('GET', 'members')).members;
  await owner.page.click('[data-select-all]');
  await owner.choose('[name="change.assignee"]', String(account));
  await owner.open('/p/shop?q=assignee:me');
  await owner.page.click('[data-select-all]');
  await owner.press('Snooze…');
  await owner.fill({ 'change.count': '50' });
  await owner.follow('Snooze');
  assert.equal((await collector.groups('status=snoozed')).length, 2);
  await owner.follow('Undo');
  assert.deepEqual([await words(owner), await owner.text('#toast')], [['basket', 'payment'], 'Undone.']);
});

test('keys move, select, merge, ignore, resolve and open', async (t) => {
  const { collector, owner } = await start(t);
  await owner.follow('By errors');
  await owner.page.keyboard.type('jjxjx');
  await owner.followKey('m');
  await owner.followKey('z');
  assert.equal((await words(owner)).length, 4);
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
  assert.equal(owner.address, '/p/shop?sort=count');
});
