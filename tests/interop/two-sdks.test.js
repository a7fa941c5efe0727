// One bug is one group, whichever SDK sends it.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { launch } from '../support/browser.js';
import { startCollector } from '../support/collector.js';
import { artifacts, groupWith, stored } from './readings.js';
import { bugs } from './shop/bugs.js';
import { assertPriceIsMapped, bundle, checkOut, publish, visit, withOurs, withSentry } from './shop.js';
import { succeeded, tool } from './tools.js';

const BUGS = Object.keys(bugs);
const browser = await launch();
after(() => browser.close());

async function setUp(t, { hasMaps, minify = true }) {
  const [collector, folder] = [await startCollector(t), checkOut(t)];
  await bundle(folder, { minify });
  if (hasMaps) {
    const cli = await tool('sentry-cli', collector, folder);
    succeeded(await cli('sourcemaps', 'inject', 'dist'));
    // Under a path that the site does not use, so that only debug ids can find them.
    succeeded(await cli('sourcemaps', 'upload', '--url-prefix', 'https://cdn.example/elsewhere', 'dist'));
  }
  return { collector, site: await publish(t, folder) };
}

for (const [evidence, options] of Object.entries({
  'with maps': { hasMaps: true },
  'without maps': {},
  'in unminified code': { minify: false },
})) {
  for (const [when, ourRelease] of Object.entries({ 'in one release': '1.0', 'across releases': '1.1' })) {
    test(`${evidence}, ${when}, each bug is one group of two`, async (t) => {
      const { collector, site } = await setUp(t, options);
      await visit(t, browser, site, withSentry({ dsn: collector.project.dsn, release: '1.0' }), ...BUGS);
      await stored(collector, BUGS.length);
      await visit(t, browser, site, withOurs(collector, ourRelease), ...BUGS);
      await stored(collector, 2 * BUGS.length);
      const groups = await collector.groups();
      const split = groups.filter(({ count }) => count !== 2).map(({ title, count }) => `${count} of ${title}`);
      assert.deepEqual([groups.length, split], [BUGS.length, []]);
    });
  }
}

test('our SDK sends the debug ids that sentry-cli injected', async (t) => {
  const { collector, site } = await setUp(t, { hasMaps: true });
  await visit(t, browser, site, withOurs(collector), 'price');
  await assertPriceIsMapped(collector);
  const { debug_id } = (await artifacts(collector)).find(({ name }) => name.endsWith('main.js.map'));
  assert.deepEqual((await groupWith(collector, 'price')).report.fault.debug_ids, { [`${site.url}/main.js`]: debug_id });
});
