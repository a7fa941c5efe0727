// Production builds of one shop with eight bugs on five frameworks, in Chromium, against the real collector.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { fileNames, uploadingTo } from '../plugin/support/project.js';
import { recipeFiles } from '../plugin/support/recipes.js';
import { launch, serve } from '../support/browser.js';
import { afterwards, startCollector } from '../support/collector.js';
import { relay } from '../support/proxy.js';
import { FRAMEWORKS, NEXT_ON_WEBPACK } from './support/frameworks.js';
import { BUGS, placeOf, sourcesOf } from './support/shop.js';
import { publish } from './support/site.js';
import { latestOf, visit } from './support/visit.js';
import { openWorkshop } from './support/workshop.js';

const ALL_BUGS = Object.keys(FRAMEWORKS).length * Object.keys(BUGS).length;
const LEAST_WITH_SNIPPET = 34;

const started = (page, { isAlive = () => document.querySelector('a') }) => page.waitForFunction(isAlive, { polling: 50 });

/** What a visitor does on the home page to meet a bug. */
const follow = ({ path, button }, framework) => async (page) => {
  await started(page, framework);
  // Only the core sets this. Without it, a lost chunk is two plain reports.
  await page.waitForFunction('onerror !== null', { polling: 50 });
  await page.locator(`a[href="${path}"]`).click();
  if (button) await page.locator(button).click();
};

async function setUp(t) {
  const build = openWorkshop(t);
  const browser = await launch();
  afterwards(t, () => browser.close());
  return { build, browser };
}

/**
 * Meets each bug on a first visit, where the application starts before the loader comes, as it does over a real network.
 * Resolves to how many bugs were reported.
 */
async function trySnippet(t, { build, browser }, framework) {
  const { folder } = await build(framework.build, sourcesOf(framework.app));
  const collector = await startCollector(t);
  let way;
  const slow = await serve({ '*': (request, response) => way.promise.then(() => relay(request, response, collector.url + request.url)) });
  afterwards(t, slow.close);
  const url = await publish(t, folder, framework, collector.project.snippet.replace(collector.url, slow.url));
  let found = 0;
  for (const [name, bug] of Object.entries(BUGS)) {
    const expected = framework.unlogged?.includes(name) ? undefined : bug.title;
    way = Promise.withResolvers();
    const act = async (page) => {
      await started(page, framework);
      assert.equal(await page.evaluate('"init" in vitalfew'), false);
      way.resolve();
      await follow(bug, framework)(page);
    };
    const newcomer = await browser.createBrowserContext();
    const groups = await visit(newcomer, collector, url, { act, expected }).finally(() => newcomer.close());
    found += groups.some(({ title }) => bug.title.test(title));
  }
  return found;
}

/** Builds a deploy by the manual's recipe, and meets every bug once. Resolves to each bug's group. */
async function tryDeploy(t, { build, browser }, framework, collector, deploy) {
  const sources = { ...sourcesOf(framework.app, deploy), ...recipeFiles(collector, ...framework.recipes) };
  const { folder, release } = await build(framework.buildWithRecipe ?? framework.build, sources, await uploadingTo(collector));
  const url = await publish(t, folder, framework);

  await t.test('only public scripts are uploaded, and no map is public', async () => {
    const published = fileNames(join(folder, framework.output));
    assert.deepEqual(published.filter((name) => name.includes('.map')), []);
    const { artifacts } = await collector.ok('GET', 'artifacts');
    const scripts = artifacts.filter((file) => file.release === release && !file.is_map).map(({ name }) => name);
    assert.deepEqual(scripts.filter((name) => !published.some((path) => path.endsWith(name))), []);
  });

  const groupOf = {};
  for (const [name, bug] of Object.entries(BUGS)) {
    await t.test(name, async () => {
      const groups = await visit(browser, collector, url, { act: follow(bug, framework), expected: bug.title });
      assert.deepEqual(groups.map(({ title, growth }) => [title, growth]), [[groups[0].title, framework.thrownTwice?.includes(name) ? 2 : 1]]);
      const { fault, frames, route, component_stack } = await latestOf(collector, groups[0]);
      assert.equal(fault.release, release);
      const place = placeOf(name, sources);
      if (place) assert.deepEqual({ file: decodeURI(frames[0].file).slice(-place.file.length), line: frames[0].line }, place);
      if (name === 'basket') assert.equal(route, framework.route);
      if (name === 'basket' && framework.component) assert.match(component_stack, framework.component);
      groupOf[name] = groups[0].id;
    });
  }
  assert.equal(new Set(Object.values(groupOf)).size, Object.keys(groupOf).length, 'two bugs share a group');
  return { groupOf, url, folder, release };
}

async function tryErrorPages(t, { browser }, { failsOnServer, failsInPlugin, lacksNotFoundPage }, collector, url) {
  if (!lacksNotFoundPage) {
    await t.test('a page that answers 404 is no bug', async () => {
      const act = (page) => page.waitForFunction(() => document.body.innerText.includes('404'), { polling: 50 });
      assert.deepEqual(await visit(browser, collector, `${url}/gone`, { act }), []);
    });
  }
  if (failsOnServer) {
    await t.test('a first request that fails on the server is reported', async () => {
      const groups = await visit(browser, collector, url + failsOnServer, { expected: BUGS.account.title });
      assert.deepEqual(groups.map(({ growth }) => growth), [1]);
    });
  }
  if (failsInPlugin) {
    await t.test("an error in the application's own plugin is reported", async () => {
      const groups = await visit(browser, collector, url + failsInPlugin, { expected: /session is torn/ });
      assert.deepEqual(groups.map(({ growth }) => growth), [1]);
    });
  }
}

function tryBesideSnippet(t, { browser }, framework, collector, { groupOf, folder, release }) {
  return t.test('with the snippet left in the page, an error is reported once and has the release', async (t) => {
    const url = await publish(t, folder, framework, collector.project.snippet);
    const groups = await visit(browser, collector, url, { act: follow(BUGS.coupon, framework), expected: BUGS.coupon.title });
    assert.deepEqual(groups.map(({ id, growth }) => [id, growth]), [[groupOf.coupon, 1]]);
    assert.equal((await latestOf(collector, groups[0])).fault.release, release);
  });
}

/** Resolves to how many bugs kept one group of their own over two deploys. */
async function tryTwoDeploys(t, tools, framework) {
  const collector = await startCollector(t);
  let first, second;
  await t.test('the first deploy', async (t) => (first = (await tryDeploy(t, tools, framework, collector, 1)).groupOf));
  await t.test('the second deploy', async (t) => {
    const deploy = await tryDeploy(t, tools, framework, collector, 2);
    const groups = await collector.groups();
    await tryErrorPages(t, tools, framework, collector, deploy.url);
    await tryBesideSnippet(t, tools, framework, collector, deploy);
    assert.deepEqual((second = deploy.groupOf), first);
    assert.equal(groups.length, Object.keys(BUGS).length);
  });
  return Object.keys(BUGS).filter((name) => first?.[name] && first[name] === second?.[name]).length;
}

/** Runs `attempt` on each framework, and resolves to the sum of its counts. */
async function onEachFramework(t, attempt) {
  const tools = await setUp(t);
  let total = 0;
  for (const [name, framework] of Object.entries(FRAMEWORKS)) {
    await t.test(name, async (t) => {
      const count = await attempt(t, tools, framework);
      t.diagnostic(`${name}: ${count} of ${Object.keys(BUGS).length}`);
      total += count;
    });
  }
  t.diagnostic(`In all: ${total} of ${ALL_BUGS}`);
  return total;
}

test(`the snippet alone reports at least ${LEAST_WITH_SNIPPET} of ${ALL_BUGS} bugs`, async (t) => {
  assert.ok((await onEachFramework(t, trySnippet)) >= LEAST_WITH_SNIPPET);
});

test('with the entry point and the plugin, each bug is one group over two deploys, at the right line', async (t) => {
  assert.equal(await onEachFramework(t, tryTwoDeploys), ALL_BUGS);
});

test("Next.js's recipe holds with webpack too", async (t) => {
  await tryDeploy(t, await setUp(t), NEXT_ON_WEBPACK, await startCollector(t), 1);
});
