import assert from 'node:assert/strict';
import { waitFor } from '../support/browser.js';
import { example } from './support/manual.js';
import { inEachEngine } from './support/scene.js';

const ERRORS = `
  vitalfew.setUser({ id: 'ann' });
  const button = document.createElement('button');
  button.addEventListener('click', function onBuy() { throw new TypeError('listener') });
  for (let n = 0; n < 200; n++) button.click();
  setTimeout(() => { throw new Error('timer') }, 100);
  Promise.reject(new Error('promise'));
  throw new Error('script');`;

/** Once `broken` is set, the core runs into an `unreachable` instruction at its next call into JavaScript. */
const SABOTAGE = `<script>
  const bytes = [0, 97, 115, 109, 1, 0, 0, 0, 1, 4, 1, 96, 0, 0, 3, 2, 1, 0, 7, 5, 1, 1, 116, 0, 0, 10, 5, 1, 3, 0, 0, 11];
  const trap = new WebAssembly.Instance(new WebAssembly.Module(new Uint8Array(bytes))).exports.t;
  const { instantiate } = WebAssembly;
  WebAssembly.instantiate = (module, imports) => {
    for (const group of Object.values(imports))
      for (const [name, call] of Object.entries(group)) group[name] = (...args) => (self.broken ? trap() : call(...args));
    return instantiate(module, imports);
  };
  escaped = [];
  onerror = (message) => { escaped.push(message) };
</script>`;

const isLoader = (name) => name === 'sdk.js';
const MISHAPS = {
  'the CSP forbids WebAssembly': ({ collector }) => ({
    headers: { 'Content-Security-Policy': `script-src 'self' ${collector.url}` },
  }),
  'the CSP allows only the loader': ({ collector }) => ({
    headers: { 'Content-Security-Policy': `script-src 'self' ${collector.url}/sdk.js` },
  }),
  'an upgraded collector no longer has the core': ({ collector }) =>
    void (collector.file = (name, content) => isLoader(name) && content),
  'the WebAssembly is damaged': ({ collector }) =>
    void (collector.file = (name, content) => (name.endsWith('.wasm') ? content.subarray(0, 999) : content)),
  'the WebAssembly never arrives': (scene) => void scene.delayCore(),
  'the browser has no WebAssembly': (scene) => ({
    head: `<script>delete self.WebAssembly</script>${scene.tag('data-release="2"')}`,
  }),
  'the core traps as it starts': (scene) => ({
    head: `${SABOTAGE}<script>broken = true</script>${scene.tag('data-release="2"')}`,
  }),
};

inEachEngine((test) => {
  for (const [mishap, arrange] of Object.entries(MISHAPS)) {
    test(`plain reports arrive when ${mishap}`, async (scene) => {
      await scene.open({ attributes: 'data-release="2"', script: ERRORS, ready: false, ...arrange(scene) });
      const { collector } = scene;
      await collector.report('timer');
      await scene.flush();
      assert.deepEqual(collector.messages(), ['listener', 'promise', 'script', 'timer']);
      assert.deepEqual(['listener', 'promise', 'script', 'timer'].map(collector.count), [200, 1, 1, 1]);
      const { type, stack, release, user, id, breadcrumbs } = await collector.report('listener');
      assert.deepEqual([type, release, user, breadcrumbs], ['TypeError', '2', { id: 'ann' }, undefined]);
      assert.match(id, /^\d+-\d+-\d+$/);
      assert.match(stack, /onBuy.*app\.js/);
      assert.doesNotMatch(stack, /sdk\.js/);
    });
  }

  test('a trap loses no report and does not reach the page', async (scene) => {
    const page = await scene.open({ head: SABOTAGE + scene.tag() });
    await scene.run(`
      vitalfew.capture(new Error('queued'));
      broken = true;
      vitalfew.capture(new Error('trapped'));
      history.pushState(null, '', '/next');
      fetched = fetch('/blank').then((reply) => reply.text());`);
    assert.equal(await page.evaluate('fetched'), '<p>blank</p>');
    await scene.run('vitalfew.capture(new Error("afterwards"))');
    await scene.collector.report('afterwards');
    assert.deepEqual(scene.collector.messages(), ['afterwards', 'queued', 'trapped']);
    assert.equal((await scene.collector.report('trapped')).breadcrumbs, undefined, 'the core did not trap');
    assert.deepEqual(await page.evaluate('escaped'), []);
  });

  test('an error that makes the core’s own hook trap is reported plain', async (scene) => {
    await scene.open({ head: SABOTAGE + scene.tag() });
    await scene.run('broken = true; throw new Error("last straw")');
    assert.equal((await scene.collector.report('last straw')).breadcrumbs, undefined);
  });

  for (const type of ['pagehide', 'visibilitychange']) {
    test(`a core that traps in ${type} loses no report`, async (scene) => {
      await scene.open({ head: SABOTAGE + scene.tag() });
      await scene.run(`
        setTimeout(() => { vitalfew.capture(new Error('queued')); broken = true; dispatchEvent(new Event('${type}')) });
        // No timer runs in a page that has been left.
        setTimeout(() => { for (let timer = setTimeout(() => {}); timer; timer--) clearTimeout(timer) });`);
      assert.equal((await scene.collector.report('queued')).count, 1);
    });
  }

  test('plain reports are retried with the same id until they are answered', async (scene) => {
    const { collector } = scene;
    collector.file = (name, content) => isLoader(name) && content;
    collector.answer = () => [collector.posts().length === 1 ? 503 : 202];
    const counting = `replies = 0;
      const real = fetch;
      fetch = (url, init) => real(url, init).finally(() => { if (init?.body) replies++ })`;
    const head = `<script>${counting}</script>${scene.tag()}`;
    const page = await scene.open({ head, script: 'throw new Error("patient")', ready: false });
    await collector.report('patient');
    await waitFor(() => page.evaluate('replies === 2'));
    assert.equal(await scene.flush(), true);
    const [refused, taken, ...later] = collector.posts().map(({ body }) => body);
    assert.deepEqual([taken, later], [refused, []]);
  });

  test('a core that comes late takes over the plain reports that had no answer', async (scene) => {
    const release = scene.delayCore();
    scene.collector.answer = () => [503];
    await scene.open({ script: 'throw new Error("handed over")', ready: false });
    const [{ id }] = JSON.parse((await waitFor(() => scene.collector.posts()[0])).body);
    release();
    await scene.coreReady();
    scene.collector.answer = () => [202];
    await waitFor(() => scene.flush());
    assert.deepEqual(
      scene.collector.reports.map((report) => [report.id, report.count]),
      [[id, 1]],
    );
  });

  test('a service worker sends plain reports', async (scene) => {
    const worker = `${example('importScripts', scene.collector)}
      oninstall = (event) => { vitalfew.capture(new Error('while installing')); event.waitUntil(vitalfew.flush()) }`;
    await scene.open({
      head: '',
      script: 'navigator.serviceWorker.register("/worker.js")',
      files: { '/worker.js': worker },
      ready: false,
    });
    assert.equal((await scene.collector.report('while installing')).count, 1);
  });

  test('plain reports cover resources and violations, and hold no query', async (scene) => {
    await scene.open({
      path: '/?token=SECRET',
      headers: {
        'Content-Security-Policy': `script-src 'self' 'unsafe-inline' ${scene.collector.url}; style-src 'none'`,
      },
      body: '<img src="/gone.png?sig=SECRET"><style>p {}</style><script>throw new Error("at https://ann:SECRET@a.example/b#code=SECRET")</script>',
      ready: false,
    });
    await waitFor(() => scene.collector.reports.length === 3);
    assert.deepEqual(scene.collector.messages(), [
      `Failed to load img ${scene.site.url}/gone.png`,
      'at https://a.example/b',
      'style-src-elem blocked inline',
    ]);
    assert.doesNotMatch(JSON.stringify(scene.collector.reports), /SECRET/);
  });
});
