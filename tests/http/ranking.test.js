import assert from 'node:assert/strict';
import { test } from 'node:test';
import { bug, startCollector } from '../support/collector.js';

const HOUR = 3_600_000;
const SAFARI = 'Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.0 Safari/605.1.15';
const FIREFOX = 'Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0';

const hoursAgo = (hours) => ({ timestamp: Date.now() - hours * HOUR, sent_at: Date.now() });
const names = (groups) => groups.map(({ title }) => title.split(' ')[1]);

test('the first fifth is vital, and totals cover the filter and not the page', async (t) => {
  const c = await startCollector(t);
  const counts = { cart: 50, login: 30, search: 8, menu: 6, help: 4, map: 2 };
  await c.report(...Object.entries(counts).map(([word, count]) => bug(word, { count })));
  const first = await c.ok('GET', 'groups?limit=4');
  assert.deepEqual(first.groups.map(({ share, vital }) => [share, vital]), [[0.5, true], [0.3, true], [0.08, false], [0.06, false]]);
  assert.deepEqual([first.total_groups, first.total_reports, first.groups_to_reach_80], [6, 100, 2]);
  assert.equal(first.summary, '2 of 6 bugs cause 80% of errors');
  const second = await c.ok('GET', `groups?limit=4&cursor=${first.next}`);
  assert.deepEqual([names(second.groups), second.next], [['help', 'map'], null]);
});

test('each order has its own first', async (t) => {
  const c = await startCollector(t);
  await c.report(
    bug('frequent', { count: 500, user: 1, ...hoursAgo(30) }),
    ...[1, 2, 3].map((user) => bug('wide', { user, ...hoursAgo(90) })),
    bug('rising', { user: 1, ...hoursAgo(30) }),
    bug('rising', { user: 1, count: 40 }),
    bug('newest', { user: 1 }),
  );
  const first = async (sort) => (await c.groups(`sort=${sort}`))[0];
  const firsts = await Promise.all(['count', 'users', 'trend', 'new'].map(first));
  assert.deepEqual(names(firsts), ['frequent', 'wide', 'rising', 'newest']);
  assert.deepEqual([firsts[1].users, firsts[2].trend, firsts[2].rising, firsts[3].new], [3, 39, true, true]);
});

test('every filter narrows the counts', async (t) => {
  const c = await startCollector(t);
  const marked = { release: '2.0', environment: 'staging', user_agent: SAFARI, url: 'https://shop.example/orders/123?x' };
  await c.report(bug('cart', { count: 100, user_agent: FIREFOX, ...hoursAgo(100) }), bug('login', hoursAgo(100)));
  await c.report(bug('cart', { ...marked, count: 3, tags: { plan: 'pro', eu: true }, user: { id: 'u 7' } }));
  const since = new Date(Date.now() - 2 * HOUR).toISOString();
  const filters = ['release=2.0', 'environment=staging', 'browser=Safari', 'page=/orders/:id', 'tag=plan:pro&tag=eu:true'];
  for (const filter of [...filters, 'user=u+7', 'period=24h', `since=${since}`, 'period=7d&release=2.0&user=u+7&sort=trend']) {
    assert.deepEqual(await c.counts(filter), { 'Error: cart broke': 3 }, filter);
  }
  assert.deepEqual(await c.counts(`until=${since}`), { 'Error: cart broke': 100, 'Error: login broke': 1 });
  assert.deepEqual(await c.counts('q=BROKE+loginhandler'), { 'Error: login broke': 1 });
  for (const nothing of ['q=%25', 'q=%27+OR+1=1--', 'tag=plan:pro&tag=eu:false', 'since=2999-01-01', 'until=1960-01-01', 'q=cart%00login']) {
    assert.deepEqual(await c.counts(nothing), {}, nothing);
  }
  const { body } = await c.api('GET', 'groups?sort=size&limit=0&period=week&tag=plan');
  assert.deepEqual(Object.keys(body.errors), ['limit', 'period', 'sort', 'tag']);
});

test('without a user id, visitors are told apart by address and browser', async (t) => {
  const c = await startCollector(t, { flags: ['--trusted-proxy', '127.0.0.1'] });
  for (const [address, agent] of [[1, SAFARI], [1, SAFARI], [1, FIREFOX], [2, SAFARI]]) {
    await c.post(bug('cart'), { 'X-Forwarded-For': `203.0.113.${address}`, 'User-Agent': agent });
  }
  assert.deepEqual((await c.groups()).map(({ count, users }) => [count, users]), [[4, 3]]);
});

test('a breakdown points out a browser that has far more than its share of visits', async (t) => {
  const c = await startCollector(t);
  for (let id = 0; id < 10; id++) {
    await c.request('POST', `/api/visit?key=${c.project.key}`, { id }, { 'User-Agent': id < 2 ? SAFARI : FIREFOX });
  }
  await c.report(bug('cart', { count: 94, user_agent: SAFARI }), bug('cart', { count: 6, user_agent: FIREFOX, ...hoursAgo(3) }));
  const { breakdowns } = await c.ok('GET', 'groups/1/breakdowns');
  assert.equal(breakdowns[0].unusual, '94% Safari, which is 20% of visits');
  const series = await c.ok('GET', 'groups/1/series?period=24h');
  assert.deepEqual([series.step_seconds, series.counts.filter(Boolean)], [3600, [6, 94]]);
});

test('CSV holds no formula, and Markdown no markup', async (t) => {
  const c = await startCollector(t);
  await c.report({ message: '=HYPERLINK("x"), ``` @team' });
  assert.match(await c.ok('GET', 'groups.csv'), /\n1,1,"'=HYPERLINK\(""x""\), ``` @team",,1,1,1.0,1,true,open,false,20/);
  assert.match(await c.ok('GET', 'groups/1/markdown'), /\n````text\n=HYPERLINK\("x"\), ``` @team\n````\n/);
});

test("a user's reports are listed in order, and erased without changing a count", async (t) => {
  const c = await startCollector(t);
  await c.ok('PATCH', '', { settings: { user_link: 'https://shop.example/as?user={id}' } });
  const user = { id: 'a&b c', email: 'private@shop.example' };
  const own = { user, url: 'https://shop.example/u/private-name', tags: { mail: user.email, plan: 'pro' } };
  await c.report(bug('cart', own), bug('cart', { user: 2, tags: { plan: 'pro' } }), bug('login', own));
  const { reports } = await c.ok('GET', 'user-reports?user=a%26b+c');
  assert.deepEqual(reports.map(({ report }) => report.fault.error.message), ['login broke', 'cart broke']);
  assert.equal((await c.ok('GET', `reports/${reports[0].number}`)).user_link, 'https://shop.example/as?user=a%26b%20c');

  assert.deepEqual(await c.ok('DELETE', 'user-reports?user=a%26b+c'), { erased: 2 });
  assert.doesNotMatch((await c.run('export', '-')).stdout, /private[@-]|a&b c/);
  assert.equal((await c.ok('GET', 'groups?tag=plan:pro')).total_reports, 3);
  assert.deepEqual(await c.counts(), { 'Error: cart broke': 2, 'Error: login broke': 1 });
  assert.equal((await c.ok('GET', 'user-reports?user=2')).reports.length, 1);
  assert.equal((await c.ok('GET', `groups/${reports[0].group}`)).frames[0].function, 'loginHandler');
});
