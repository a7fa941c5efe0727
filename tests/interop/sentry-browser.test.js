// What @sentry/browser sends from Chromium.
import assert from 'node:assert/strict';
import { buffer } from 'node:stream/consumers';
import { after, test } from 'node:test';
import { launch, waitFor } from '../support/browser.js';
import { startCollector } from '../support/collector.js';
import { groupWith, release } from './readings.js';
import { bundle, checkOut, publish, visit, withSentry } from './shop.js';

const browser = await launch();
after(() => browser.close());

async function setUp(t, routes) {
  const [collector, folder] = [await startCollector(t), checkOut(t)];
  await bundle(folder);
  const site = await publish(t, folder, routes);
  const open = (options, ...bugs) =>
    visit(t, browser, site, withSentry({ dsn: collector.project.dsn, ...options }), ...bugs);
  return { collector, site, open };
}

test('an error keeps its cause, user, tags, contexts and breadcrumbs', async (t) => {
  const { collector, site, open } = await setUp(t);
  const page = await open({ release: '1.4.0', environment: 'staging' });
  await page.evaluate(async () => {
    window.Sentry.setUser({ id: 42, username: 'ada' });
    window.Sentry.setTag('plan', 'gold');
    window.Sentry.setContext('basket', { items: 3 });
    window.Sentry.addBreadcrumb({ category: 'shop', message: 'opened the basket' });
    await fetch('/stock');
  });
  await page.click('#coupon');

  const { report, causes } = await groupWith(collector, 'Error: The coupon is unreadable');
  assert.deepEqual([causes.length, causes[0].type], [1, 'SyntaxError']);
  assert.deepEqual([report.fault.release, report.environment, report.url], ['1.4.0', 'staging', `${site.url}/`]);
  assert.deepEqual([report.user, report.tags.plan], [{ id: '42', username: 'ada' }, 'gold']);
  assert.equal(report.contexts['basket.items'], '3');
  assert.match(report.user_agent, /Chrome/);
  const crumbs = report.breadcrumbs.map(({ category, message }) => `${category}: ${message}`).join('\n');
  assert.match(crumbs, /shop: opened the basket\nfetch: GET \S*\/stock 404\nui\.click: .*button#coupon/);
});

test('a message is a group, even with side notes of the wrong type', async (t) => {
  const { collector, open } = await setUp(t);
  const page = await open();
  await page.evaluate(() => {
    window.Sentry.addBreadcrumb({ message: { step: 2 }, data: 'none', timestamp: 'soon' });
    window.Sentry.captureMessage('The basket is stale', 'warning');
  });
  const { title, report } = await groupWith(collector, 'stale');
  assert.deepEqual([title, report.contexts.level], ['The basket is stale', 'warning']);
});

test('a tunnel needs to pass on nothing but the body', async (t) => {
  const forward = async (request, response) => {
    const send = (body) => collector.request('POST', `/api/${collector.project.id}/envelope/`, body);
    const reply = await buffer(request)
      .then(send)
      .catch(() => ({ status: 502 }));
    response.writeHead(reply.status).end();
  };
  const { collector, open } = await setUp(t, { '/tunnel': forward });
  await collector.ok('POST', '/projects', { name: 'Another' });
  await open({ tunnel: '/tunnel' }, 'price');
  assert.match((await groupWith(collector, 'price')).report.user_agent, /Chrome/);
});

test('sessions feed the error-free rate, each counted once', async (t) => {
  const { collector, open } = await setUp(t);
  const counted = (visits, errored) =>
    waitFor(async () => {
      const found = await release(collector, '2.0');
      return found?.visits >= visits && found.errored_visits >= errored && found;
    }, `${visits} visits`);
  await open({ release: '2.0' }, 'price', 'card');
  await counted(1, 1);
  for (let visits = 2; visits <= 4; visits++) {
    await open({ release: '2.0' });
    await counted(visits, 1);
  }
  const { visits, errored_visits, error_free } = await release(collector, '2.0');
  assert.deepEqual([visits, errored_visits, error_free], [4, 1, 0.75]);
});
