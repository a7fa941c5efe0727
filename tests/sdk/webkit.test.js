import assert from 'node:assert/strict';
import { test } from 'node:test';
import { serve } from '../support/browser.js';
import { PATIENT, mockCollector, snippet } from './support/collector.js';
import { ENGINES } from './support/scene.js';
import { openInWebKit } from './support/webkit.js';

const app = (widgetUrl) => `
  const seen = [];
  onerror = (message) => { seen.push(message) };
  const button = document.querySelector('button');
  button.addEventListener('click', function onBuy() { throw new TypeError('listener') });
  for (let n = 0; n < 100; n++) button.click();
  Promise.reject(new Error('promise'));
  vitalfew.flush().then(async () => {
    await fetch('/next?token=SECRET');
    button.click();
    await new Promise((onload) => document.head.append(Object.assign(document.createElement('script'), { src: '${widgetUrl}', onload })));
    setTimeout(() => {
      vitalfew.capture(new Error('leaving'), { tags: { seen: [...new Set(seen)].slice(0, 2).join() } });
      location.href = '/next';
    }, 200);
  });
  throw new Error('script');`;

async function visit(t, headers) {
  const collector = await mockCollector();
  const widget = await serve({ '/widget.js': 'setTimeout(() => { throw new Error("foreign") })' });
  const page = `${PATIENT}<script src="${collector.url}/sdk.js" data-key="KEY"></script><button id="buy"></button><img src="/gone.png"><script src="/app.js"></script>`;
  const site = await serve({ '/': page, '/app.js': app(`${widget.url}/widget.js`), '/next': 'next' }, headers);
  const close = openInWebKit(site.url);
  t.after(() => [close, site.close, widget.close, collector.close].forEach((end) => end()));
  const last = await collector.report('leaving');
  assert.deepEqual(['listener', 'promise', 'script', 'gone.png'].map(collector.count), [101, 1, 1, 1]);
  assert.equal(last.tags.seen, 'TypeError: listener,Error: script');
  assert.match((await collector.report('listener')).stack, /^onBuy@.*app\.js/);
  return { collector, last };
}

const options = { skip: !ENGINES.includes('webkit') };

test('WebKit reports through the core, up to leaving the page', options, async (t) => {
  const { collector, last } = await visit(t);
  assert.equal((await collector.report('listener')).handling, 'click on button#buy');
  assert.equal(collector.count('foreign'), 1);
  assert.deepEqual(
    last.breadcrumbs.slice(-2).map(({ message }) => message),
    ['GET /next?token=[scrubbed] returned 200', 'button#buy'],
  );
  assert.deepEqual(collector.visits, [{ id: last.visit }]);
});

test('WebKit sends plain reports where WebAssembly is forbidden', options, async (t) => {
  const { last } = await visit(t, { 'Content-Security-Policy': "script-src 'self' http://127.0.0.1:*" });
  assert.equal(last.breadcrumbs, undefined);
});

test('in WebKit, a page with the snippet loads while the collector hangs', options, async (t) => {
  const collector = await mockCollector();
  let resolve;
  const loaded = new Promise((given) => (resolve = given));
  collector.file = (_, content) => loaded.then(() => content);
  const site = await serve({
    '/': `${PATIENT}${snippet(collector)}<script>onload = () => fetch('/loaded'); console.error(new Error('logged')); throw new Error('thrown')</script>`,
    '/loaded': (_, response) => resolve(response.end()),
  });
  const close = openInWebKit(site.url);
  t.after(() => [close, site.close, collector.close].forEach((end) => end()));
  for (const words of ['logged', 'thrown'])
    assert.ok((await collector.report(words)).breadcrumbs, 'the core did not run');
});
