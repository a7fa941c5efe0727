// Behind a proxy that publishes the collector under a path.
import assert from 'node:assert/strict';
import test from 'node:test';
import { serve } from '../support/browser.js';
import { afterwards, bug, startCollector } from '../support/collector.js';
import { newVisitor } from './support/visitor.js';
import { relay } from '../support/proxy.js';

test('every link, form and file of the pages stays under the sub-path', async (t) => {
  const [routes, strays] = [{ '/favicon.ico': '' }, []];
  const proxy = await serve(routes);
  afterwards(t, proxy.close);
  const base = `${proxy.url}/errors`;
  const collector = await startCollector(t, { flags: ['--public-url', base] });
  routes['*'] = (request, response) => {
    if (!request.url.startsWith('/errors/')) strays.push(request.url);
    relay(request, response, collector.url + request.url.replace('/errors', ''));
  };
  await collector.report(bug('basket', { user: 'a', release: '1.0', tags: { plan: 'club' } }));

  const owner = await newVisitor(t, proxy.url);
  await owner.open((await collector.signInLink()).replace(collector.url, base));
  const way = [
    'Error: basket broke',
    'Resolve',
    'a',
    'Releases',
    '1.0',
    'Intake',
    'Settings',
    'Shop',
    'Owner',
    'Sign out',
  ];
  for (const words of way) {
    const targets = await owner.page.$$eval('[href], [src], [action], [formaction]', (all) =>
      all.map((one) => ['href', 'src', 'action', 'formaction'].map((name) => one.getAttribute(name)).find(Boolean)),
    );
    strays.push(...targets.filter((target) => !/^(\/errors\/|#)/.test(target)));
    await owner.follow(words);
  }
  assert.deepEqual([strays, owner.address], [[], '/errors/sign-in']);
  assert.deepEqual(await collector.counts('status=resolved'), { 'Error: basket broke': 1 });
});
