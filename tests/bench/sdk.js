// Usage: node tests/bench/sdk.js [ROUNDS]. What a page pays for no SDK, vitalfew and Sentry, in turns, in Chromium.
import { cpus } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { mockCollector } from '../sdk/support/collector.js';
import { launch, serve } from '../support/browser.js';

const ROUNDS = Number(process.argv[2] ?? 21);
const EVENTS = 20_000;
/** Long enough for the core to load and for either SDK's ping. */
const SETTLING_MS = 500;

async function sentryBundle(dsn) {
  const contents = `import { init } from '@sentry/browser'; init({ dsn: '${dsn}', release: '1' });`;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: import.meta.dirname },
    bundle: true,
    minify: true,
    write: false,
  });
  return outputFiles[0].text;
}

/** Runs in the page. Microseconds for an event with one listener; the two targets take turns. */
function timeEvents(type, times) {
  const buttons = [...document.querySelectorAll('button')];
  let handled = 0;
  for (const button of buttons) button.addEventListener(type, () => handled++);
  const dispatch = () => {
    const start = performance.now();
    for (let n = 0; n < times; n++) buttons[n % 2].dispatchEvent(new Event(type, { bubbles: true }));
    return performance.now() - start;
  };
  dispatch();
  const milliseconds = dispatch();
  if (handled !== 2 * times) throw new Error('events were lost');
  return (milliseconds * 1000) / times;
}

/** One visit with empty caches. */
async function measure(browser, url) {
  const context = await browser.createBrowserContext();
  const page = await context.newPage();
  await page.goto(new URL('/blank', url).href);
  const session = await page.createCDPSession();
  await session.send('Performance.enable', { timeDomain: 'threadTicks' });
  await page.goto(url);
  await sleep(SETTLING_MS);
  const { metrics } = await session.send('Performance.getMetrics');
  const figures = {
    'parser blocked, ms': await page.evaluate('blocked'),
    'main thread’s CPU until idle, ms': metrics.find(({ name }) => name === 'TaskDuration').value * 1000,
    'custom event, µs': await page.evaluate(timeEvents, 'refresh', EVENTS),
    'click, µs': await page.evaluate(timeEvents, 'click', EVENTS),
  };
  await context.close();
  return figures;
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

const collector = await mockCollector();
const sentryFiles = { '*': '{}' };
const sentry = await serve(sentryFiles, { 'Access-Control-Allow-Origin': '*' });
sentryFiles['/sentry.js'] = await sentryBundle(`${sentry.url.replace('//', '//key@')}/1`);
const tags = {
  none: '',
  vitalfew: `<script src="${collector.url}/sdk.js" data-key="KEY" data-release="1" crossorigin></script>`,
  sentry: `<script src="${sentry.url}/sentry.js" crossorigin></script>`,
};
const html = (tag) => `<!doctype html><script>began = performance.now()</script>${tag}
  <script>blocked = performance.now() - began</script><main><p><button class="a">A</button><button class="b">B</button></p></main>`;
const pages = Object.fromEntries(Object.entries(tags).map(([name, tag]) => [`/${name}`, html(tag)]));
const site = await serve({ ...pages, '*': '' });
const browser = await launch('chromium');
try {
  const runs = { none: [], vitalfew: [], sentry: [] };
  for (let round = 0; round < ROUNDS; round++) {
    for (const name of Object.keys(runs)) runs[name].push(await measure(browser, `${site.url}/${name}`));
  }
  // Only the core sends the ping.
  if (collector.visits.length !== ROUNDS) throw new Error("vitalfew's core did not run at every visit");

  const rows = Object.keys(runs.none[0]).map((figure) => {
    const [none, vitalfew, sentry] = Object.values(runs).map((all) => median(all.map((run) => run[figure])));
    const row = { none, vitalfew, sentry, 'added, as a share of Sentry’s': (vitalfew - none) / (sentry - none) };
    return [figure, Object.fromEntries(Object.entries(row).map(([name, value]) => [name, Number(value.toFixed(2))]))];
  });
  console.log(`Medians of ${ROUNDS} visits; ${await browser.version()}; ${cpus().length} × ${cpus()[0].model}`);
  console.table(Object.fromEntries(rows));
  console.log(`Sentry's bundle: ${gzipSync(sentryFiles['/sentry.js'], { level: 9 }).length} B with gzip`);
} finally {
  await browser.close();
  for (const server of [site, sentry, collector]) server.close();
}
