import assert from 'node:assert/strict';
import { waitFor } from '../support/browser.js';
import { example } from './support/manual.js';
import { inEachEngine } from './support/scene.js';

const EARLY = `
  const { capture } = (kept = vitalfew);
  vitalfew.setUser({ id: 'ann' }); vitalfew.setRoute('/cart'); vitalfew.ignore('noise');
  capture(new Error('captured')); capture('noise');
  later = () => capture('by a kept function');
  Promise.reject(new Error('rejected'));
  throw new Error('thrown');`;

inEachEngine((test) => {
  // `open` waits for the page's `load`.
  for (const [file, ending] of [
    ['loader', 'sdk.js'],
    ['core', '.wasm'],
  ]) {
    test(`a page loads while the ${file} hangs, and its early errors arrive afterwards`, async (scene) => {
      const release = scene.delay(ending);
      const page = await scene.open({
        head: scene.snippet('data-release="2" data-environment="staging"'),
        body: '<img src="/gone.png"><script>let = = 1</script>',
        script: EARLY,
        ready: false,
      });
      await page.evaluate('history.pushState(null, "", "/next")');
      release();
      await scene.coreReady();
      await page.evaluate('later()');
      await scene.flush();
      const { collector } = scene;
      assert.equal(collector.count(''), 6);
      for (const words of ['captured', 'rejected', 'thrown', 'gone.png', 'by a kept function']) {
        const { release, environment, user, count } = await collector.report(words);
        assert.deepEqual([release, environment, user, count], ['2', 'staging', { id: 'ann' }, 1]);
      }
      assert.equal((await collector.report('thrown')).url, `${scene.site.url}/`);
      assert.equal(collector.reports.find(({ type }) => type === 'SyntaxError').filename, `${scene.site.url}/`);
      assert.ok(await page.evaluate('kept === vitalfew'));
    });
  }

  test('a loop before the loader is counted exactly, and hides no rare error', async (scene) => {
    const release = scene.delay('sdk.js');
    const script = `
      onerror = () => true;
      addEventListener('a', () => { throw new Error('loop') });
      for (let n = 0; n < 2000; n++) dispatchEvent(new Event('a'));
      throw new Error('rare')`;
    await scene.open({ head: scene.snippet(), script, ready: false });
    release();
    await scene.coreReady();
    await scene.flush();
    assert.deepEqual([scene.collector.count('loop'), scene.collector.count('rare')], [2000, 1]);
  });

  test('a flood of text and failed images before the loader hides no other failure', async (scene) => {
    const release = scene.delay('sdk.js');
    const script = `
      for (let n = 0; n < 150; n++) console.error('just words');
      console.error('ERROR', { name: 'HttpErrorResponse', message: 'Http failure', status: 500 });
      const image = (src) => new Promise((onerror) => Object.assign(document.body.appendChild(new Image()), { onerror, src }));
      done = Promise.all(['/a.png', '/a.png', '/b.png'].map(image)).then(() => {})`;
    const page = await scene.open({ head: scene.snippet(), script, ready: false });
    await page.evaluate('done');
    release();
    await scene.coreReady();
    await scene.flush();
    assert.deepEqual(['', 'Http failure', 'a.png', 'b.png'].map(scene.collector.count), [4, 1, 2, 1]);
  });

  test('an image that fails before the loader is named, and not its placeholder', async (scene) => {
    const release = scene.delay('sdk.js');
    const body = `<img src="/gone.png" onerror="this.onerror = null; this.src = '/placeholder.svg'">
      <img src="/lost.png" onerror="this.removeAttribute('src')">`;
    const placeholder = (_, response) =>
      response.writeHead(200, { 'Content-Type': 'image/svg+xml' }).end('<svg xmlns="http://www.w3.org/2000/svg"/>');
    const page = await scene.open({ head: scene.snippet(), body, files: { '/placeholder.svg': placeholder }, ready: false });
    await waitFor(() => page.evaluate('document.images[0].currentSrc.endsWith(".svg") && !document.images[1].src'));
    release();
    await scene.coreReady();
    await scene.flush();
    const expected = ['gone', 'lost'].map((name) => `Failed to load img ${scene.site.url}/${name}.png`);
    assert.deepEqual(scene.collector.messages(), expected);
  });

  test('a console.error that the page kept or wrapped before the loader still reports, once', async (scene) => {
    const release = scene.delay('sdk.js');
    const script = `
      const kept = console.error.bind(console);
      console.error = (...args) => kept(...args);
      const logAll = (when) => {
        for (const [way, log] of Object.entries({ kept, wrapped: console.error })) {
          log(new Error(when + ' error, ' + way));
          log(when + ' text,', way);
        }
      };
      logAll('early')`;
    const page = await scene.open({ head: scene.snippet('data-console-errors'), script, ready: false });
    const shown = [];
    page.on('console', (message) => shown.push(message));
    release();
    await scene.coreReady();
    await scene.run('logAll("late")');
    await scene.flush();
    const logged = ['error, kept', 'error, wrapped', 'text, kept', 'text, wrapped'];
    const expected = ['early', 'late'].flatMap((when) => logged.map((words) => `${when} ${words}`));
    assert.deepEqual([scene.collector.messages(), scene.collector.count('')], [expected, expected.length]);
    await waitFor(() => shown.some((message) => message.text() === 'late text, kept'), 'the console to show it');
  });

  test('it takes the tag’s options', async (scene) => {
    const head = scene.snippet('data-console-errors="false" data-ignore="noise" data-visits="false"');
    await scene.open({
      head,
      script: 'console.error(new Error("logged")); Promise.reject("noise"); throw new Error("thrown")',
    });
    await scene.flush();
    assert.deepEqual([scene.collector.messages(), scene.collector.visits], [['thrown'], []]);
  });

  test('twice, or beside the tag, it acts once', async (scene) => {
    await scene.open({
      head: scene.snippet() + scene.snippet() + scene.tag() + scene.snippet(),
      script: 'throw "once"',
    });
    await scene.flush();
    await waitFor(() => scene.collector.visits.length);
    assert.deepEqual([scene.collector.count(''), scene.collector.visits.length], [1, 1]);
  });

  test('the loader is downloaded once', async (scene) => {
    scene.collector.caching = 'max-age=600';
    await scene.open({ head: scene.snippet() });
    assert.equal(scene.collector.requests.filter(({ path }) => path === '/sdk.js').length, 1);
  });

  const POLICIES = {
    'the manual’s policy': ({ collector }) => [
      example('sha256-', collector)
        .replace(/^[\w-]+: /, '')
        .replace(/\s+/g, ' '),
    ],
    'a nonce, strict-dynamic and Trusted Types': () => [
      "require-trusted-types-for 'script'; trusted-types 'none'; script-src 'nonce-abc' 'strict-dynamic' 'wasm-unsafe-eval'",
      'nonce="abc"',
    ],
  };
  for (const [name, arrange] of Object.entries(POLICIES)) {
    test(`the core runs under ${name}`, async (scene) => {
      const [policy, nonce = ''] = arrange(scene);
      const files = { '/': `${scene.snippet(nonce)}<script ${nonce} src="/app.js"></script>` };
      await scene.open({ files, headers: { 'Content-Security-Policy': policy }, script: 'throw new Error("allowed")' });
      await scene.flush();
      assert.deepEqual(scene.collector.messages(), ['allowed']);
    });
  }

  test('a frame reports by a snippet of its own, as a visit of its own', async (scene) => {
    const frame = (message) => `${scene.snippet()}<body><script>throw new Error('${message}')</script>`;
    await scene.open({
      head: scene.snippet(),
      body: '<iframe src="/own"></iframe><iframe src="/boxed" sandbox="allow-scripts"></iframe><iframe src="/bare"></iframe>',
      script: 'throw new Error("top")',
      files: { '/own': frame('own'), '/boxed': frame('boxed'), '/bare': '<script>throw new Error("bare")</script>' },
    });
    const reports = await Promise.all(['top', 'own', 'boxed'].map(scene.collector.report));
    await scene.flush();
    assert.deepEqual([new Set(reports.map(({ visit }) => visit)).size, scene.collector.count('')], [3, 3]);
  });

  test('the manual’s calls give a report its context', async (scene) => {
    await scene.open({
      head: scene.snippet(),
      script: `function pay() { throw new Error('declined') } const basket = { id: 'b-1' }; ${example('pay()', scene.collector)}`,
    });
    const { user, route, extra } = await scene.collector.report('declined');
    assert.deepEqual([user, route, extra], [{ id: '42' }, '/basket/[id]', { 'basket.id': 'b-1' }]);
  });

  test('the manual’s plain tag reports', async (scene) => {
    await scene.open({ head: example('<script src', scene.collector), script: 'throw new Error("tagged")' });
    assert.equal((await scene.collector.report('tagged')).release, '1.4.0');
  });
});
