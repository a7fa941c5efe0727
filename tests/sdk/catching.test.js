import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { waitFor } from '../support/browser.js';
import { PATIENT } from './support/collector.js';
import { example } from './support/manual.js';
import { inEachEngine } from './support/scene.js';

const JQUERY = readFileSync(new URL('../../node_modules/jquery/dist/jquery.js', import.meta.url));
const summary = (collector, field) =>
  Object.fromEntries(collector.reports.map((report) => [report.message, report[field]]));

const FOUR_ERRORS = `
  const button = document.body.appendChild(Object.assign(document.createElement('button'), { id: 'buy' }));
  button.addEventListener('click', function onBuy() { throw new TypeError('in a listener') });
  button.click();
  setTimeout(() => { throw new Error('in a timer') });
  Promise.reject(new Error('in a promise'));
  throw new Error('in a script');`;

const THIRD_PARTY = `
  addEventListener('poke', function poked() { throw new Error('foreign listener') });
  dispatchEvent(new Event('poke'));
  setTimeout(() => { throw new Error('foreign timer') });
  const interval = setInterval(() => { clearInterval(interval); throw new Error('foreign interval') });
  requestAnimationFrame(() => { throw new Error('foreign frame') });`;

inEachEngine((test) => {
  for (const when of ['before', 'after']) {
    test(`errors thrown ${when} the core has loaded each arrive once`, async (scene) => {
      const release = scene.delayCore();
      if (when === 'after') release();
      await scene.open({ head: PATIENT + scene.tag(), ready: when === 'after' });
      await scene.run(FOUR_ERRORS);
      release();
      await scene.coreReady();
      await scene.flush();
      const { collector } = scene;
      assert.deepEqual(
        collector.reports.map(({ count }) => count),
        [1, 1, 1, 1],
      );
      assert.deepEqual(summary(collector, 'handling'), {
        'in a listener': 'click on button#buy',
        'in a timer': 'setTimeout',
        'in a promise': undefined,
        'in a script': undefined,
      });
      const report = await collector.report('in a listener');
      assert.equal(report.type, 'TypeError');
      assert.match(report.stack, /onBuy.*run\.js:3:/);
      assert.ok(!JSON.stringify(collector.reports).includes(collector.url), 'a frame of the SDK was kept');
      assert.equal(summary(collector, 'mechanism')['in a promise'], 'unhandledrejection');
    });
  }

  test('any value can be thrown or rejected with', async (scene) => {
    await scene.open();
    await scene.run(`
      const cyclic = { status: 502 }; cyclic.self = cyclic;
      const revoked = Proxy.revocable({}, {}); revoked.revoke();
      const hostile = { get message() { throw new Error('getter') }, get stack() { throw 1 }, toString() { throw 2 }, id: 7 };
      const values = ['a string', 42, false, null, undefined, Symbol('mark'), 10n, cyclic, hostile, revoked.proxy,
        Object.create(null), new CustomEvent('ping'), new DOMException('denied', 'NotAllowedError'), { message: 'error-like' }];
      for (const value of values) Promise.reject(value);
      setTimeout(() => { throw 'a thrown string' });
      setTimeout(() => { throw { code: 7 } });`);
    await scene.flush();
    const { collector } = scene;
    assert.equal(collector.count(''), 16);
    const messages = collector.messages();
    const wanted = [
      'a string',
      '42',
      'false',
      'No message',
      'Symbol(mark)',
      '10',
      '{status: 502, self: {...}}',
      'error-like',
    ];
    for (const message of [...wanted, 'a thrown string', '{code: 7}'])
      assert.ok(messages.includes(message), `${message} in ${messages}`);
    assert.equal(collector.count('id: 7'), 1);
    assert.equal((await collector.report('ping')).type, 'CustomEvent');
    assert.equal((await collector.report('denied')).type, 'NotAllowedError');
    assert.ok(
      collector.reports.every((report) => report.breadcrumbs),
      'the core gave up',
    );
  });

  test('causes and the members of an AggregateError are listed, and a cycle ends', async (scene) => {
    await scene.open();
    await scene.run(`
      vitalfew.capture(new Error('outer', { cause: new RangeError('middle', { cause: 'root' }) }));
      vitalfew.capture(new AggregateError([new Error('one'), new Error('two')], 'both'));
      const loop = new Error('loop'); loop.cause = new Error('back', { cause: loop });
      vitalfew.capture(loop);
      vitalfew.capture(new AggregateError(Array.from({ length: 50 }, (_, n) => new Error(n)), 'many'));`);
    await scene.flush();
    const causes = async (words) => (await scene.collector.report(words)).causes;
    assert.deepEqual(
      (await causes('outer')).map(({ type, message }) => [type, message]),
      [
        ['RangeError', 'middle'],
        [undefined, 'root'],
      ],
    );
    assert.match((await causes('outer'))[0].stack, /run\.js:2/);
    assert.deepEqual(
      (await causes('both')).map(({ message }) => message),
      ['one', 'two'],
    );
    assert.deepEqual(
      (await causes('loop')).map(({ message }) => message),
      ['back'],
    );
    assert.equal((await causes('many')).length, 10);
  });

  test('a script that does not parse is placed by its position', async (scene) => {
    await scene.open({ script: '\nlet = = 1;' });
    await scene.flush();
    const [{ type, filename, line }] = scene.collector.reports;
    assert.deepEqual([type, filename, line], ['SyntaxError', `${scene.site.url}/app.js`, 2]);
  });

  test('failed scripts, styles and images are named', async (scene) => {
    await scene.open({
      body: '<script src="/gone.js"></script><link rel="stylesheet" href="/gone.css"><img src="/gone.png"><img src="">',
    });
    await scene.flush();
    const failed = ['img /gone.png', 'link /gone.css', 'script /gone.js'];
    assert.deepEqual(
      scene.collector.messages(),
      failed.map((what) => `Failed to load ${what.replace('/', `${scene.site.url}/`)}`),
    );
    assert.ok(scene.collector.reports.every(({ type }) => type === 'ResourceError'));
  });

  test('CSP violations are reported', async (scene) => {
    const policy = `script-src 'self' 'wasm-unsafe-eval' ${scene.collector.url}; connect-src ${scene.collector.url}`;
    await scene.open({
      headers: { 'Content-Security-Policy': policy },
      body: '<script>1</script>',
      script: 'fetch("/data").catch(() => {})',
    });
    const blocked = await scene.collector.report('connect-src');
    assert.deepEqual([blocked.type, blocked.message], ['CSPViolation', `connect-src blocked ${scene.site.url}/data`]);
    assert.equal((await scene.collector.report('script-src')).message, 'script-src-elem blocked inline');
  });

  for (const [when, attributes] of [
    ['once the core runs', ''],
    ['at once with crossorigin', 'crossorigin'],
  ]) {
    test(`another origin's listeners and timers are unmasked ${when}`, async (scene) => {
      const release = attributes ? scene.delayCore() : () => {};
      await scene.open({ attributes, ready: !attributes });
      await scene.load(`${(await scene.serve({ '/widget.js': THIRD_PARTY })).url}/widget.js`);
      await scene.page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve, 20))));
      release();
      await scene.flush();
      assert.deepEqual(scene.collector.messages(), [
        'foreign frame',
        'foreign interval',
        'foreign listener',
        'foreign timer',
      ]);
      assert.match((await scene.collector.report('listener')).stack, /poked.*widget\.js/);
    });
  }

  test('data-wrap="false" wraps nothing, and errors still arrive', async (scene) => {
    const head = `<script>natives = [setTimeout, EventTarget.prototype.addEventListener]</script>${scene.tag('data-wrap="false"')}`;
    const page = await scene.open({
      head,
      body: '<script src="/jquery.js"></script><script>dispatch = jQuery.event.dispatch</script>',
      files: { '/jquery.js': JQUERY },
    });
    await scene.run(FOUR_ERRORS);
    await scene.flush();
    assert.ok(
      await page.evaluate(
        'onerror === null && natives[0] === setTimeout && natives[1] === addEventListener && dispatch === jQuery.event.dispatch',
      ),
    );
    assert.deepEqual(
      scene.collector.reports.map(({ handling }) => handling),
      Array(4).fill(undefined),
    );
  });

  test('the page’s window.onerror runs and keeps its return value, whenever it is assigned', async (scene) => {
    const early =
      '<script>calls = []; onerror = (message, file, line, column, error) => (calls.push(`early: ${error.message}`), true)</script>';
    const page = await scene.open({
      head: early + scene.tag(),
      script: 'addEventListener("error", (event) => calls.push(event.defaultPrevented))',
    });
    await scene.run('throw new Error("first")');
    await scene.run(
      'onerror = (message, file, line, column, error) => void calls.push(`late: ${error.message}`); throw new Error("second")',
    );
    await scene.flush();
    assert.deepEqual(await page.evaluate('calls'), ['early: first', true, 'late: second', false]);
    assert.deepEqual(scene.collector.messages(), ['first', 'second']);
  });

  test('what a library passes to window.onerror is reported once, with or without handlers', async (scene) => {
    const page = await scene.open();
    await scene.run(`
      const pass = (error) => window.onerror(error.message, '', 0, 0, error);
      pass(new Error('no handler'));
      calls = [];
      for (const name of ['inner', 'outer']) {
        const earlier = onerror;
        onerror = Object.assign(function (...args) { calls.push(name); earlier.apply(this, args); return name }, { mine: name });
      }
      const saved = onerror; onerror = null; onerror = saved;
      results = [pass(new Error('chained')), window.onerror('only words', '/lib.js', 3, 4), onerror.mine, onerror === saved];
      const both = new Error('passed and thrown'); pass(both);
      setTimeout(() => { throw 'a thrown string' });
      throw both;`);
    await scene.flush();
    const wanted = ['a thrown string', 'chained', 'no handler', 'only words', 'passed and thrown'];
    assert.deepEqual([scene.collector.messages(), scene.collector.count('')], [wanted, 5]);
    const { filename, line, column } = await scene.collector.report('only words');
    assert.deepEqual([filename, line, column], ['/lib.js', 3, 4]);
    assert.deepEqual(await page.evaluate('results'), ['outer', 'outer', 'outer', true]);
    assert.deepEqual(await page.evaluate('calls'), Array(5).fill(['outer', 'inner']).flat());
  });

  test('a listener that was added before the core is dispatched by it', async (scene) => {
    const release = scene.delayCore();
    await scene.open({ ready: false });
    const widget = await scene.serve({
      '/widget.js': 'addEventListener("poke", () => { throw new Error("foreign") })',
    });
    await scene.load(`${widget.url}/widget.js`);
    release();
    await scene.coreReady();
    await scene.run('dispatchEvent(new Event("poke"))');
    assert.equal((await scene.collector.report('foreign')).handling, 'poke on Window');
  });

  for (const when of ['before', 'after']) {
    test(`jQuery that loads ${when} the core has its events and ready named`, async (scene) => {
      const tag = when === 'before' ? '<script src="/jquery.js"></script>' : '';
      await scene.open({ head: tag + scene.tag(), body: '<div id="cart"></div>', files: { '/jquery.js': JQUERY } });
      if (when === 'after') await scene.load('/jquery.js');
      await scene.run(`
        $(() => { throw new Error('when ready') });
        $('#cart').on('handled', () => { throw new Error('caught by the page') });
        try { $('#cart').trigger('handled') } catch {}
        $('#cart').on('ask', () => 42).on('refresh', () => { throw new Error('in jQuery') });
        answer = $('#cart').triggerHandler('ask');
        $('#cart').trigger('refresh');`);
      await scene.collector.report('when ready');
      assert.deepEqual(summary(scene.collector, 'handling'), {
        'in jQuery': 'refresh on div#cart',
        'when ready': 'jQuery ready',
      });
      assert.equal(await scene.page.evaluate('answer'), 42);
    });
  }

  test('a worker that loads the SDK reports its errors, and the page does not repeat them', async (scene) => {
    const worker = `${example('importScripts', scene.collector)}
      onmessage = () => { Promise.reject(new Error('worker rejection')); (function crunch() { throw new Error('worker error') })() };
      vitalfew.flush().then(postMessage);`;
    await scene.open({ files: { '/worker.js': worker } });
    await scene.run(
      'const worker = new Worker(new URL("/worker.js", location.href)); worker.onmessage = () => worker.postMessage(1); onerror = () => { echoed = true }',
    );
    await scene.collector.report('worker rejection');
    const report = await scene.collector.report('worker error');
    await scene.run('vitalfew.capture("last")');
    await scene.collector.report('last');
    assert.ok(await scene.page.evaluate('echoed'));
    assert.match(report.stack, /crunch.*worker\.js/);
    assert.ok(report.breadcrumbs, 'the core did not run');
    await scene.flush();
    await waitFor(() => scene.collector.visits.length);
    assert.equal(scene.collector.count('worker error'), 1);
    assert.equal(scene.collector.visits.length, 1);
  });

  test('the page reports the errors of a worker without the SDK', async (scene) => {
    await scene.open({ script: 'new Worker("/worker.js")', files: { '/worker.js': 'throw new Error("bare worker")' } });
    assert.equal((await scene.collector.report('bare worker')).filename, `${scene.site.url}/worker.js`);
  });

  const NOISY = `
    console.error('cart', 3, 'is broken');
    const logged = new Error('logged and thrown'); console.error('oh', logged); setTimeout(() => { throw logged });
    const get = (url, abort) => new Promise((onloadend) => {
      const request = Object.assign(new XMLHttpRequest(), { onloadend }); request.open('GET', url); request.send(); if (abort) request.abort();
    });
    done = Promise.allSettled([fetch('/blank'), fetch('/missing', { method: 'post' }), fetch('/hang-up'), get('/absent'), get('/hang-up?xhr'),
      get('/blank', true), fetch('/blank', { signal: AbortSignal.abort() })]);`;
  const files = { '/hang-up': (request) => request.socket.destroy() };

  test('console.error and failed requests are reported on request', async (scene) => {
    const page = await scene.open({
      attributes: 'data-console-errors data-failed-requests',
      files,
      script: 'console.error("at the start")',
    });
    await scene.run(NOISY);
    await page.evaluate('done.then(() => {})');
    await scene.flush();
    assert.deepEqual(summary(scene.collector, 'mechanism'), {
      'at the start': 'console',
      'cart 3 is broken': 'console',
      'logged and thrown': 'console',
      'POST /missing returned 404': 'request',
      'GET /hang-up failed': 'request',
      'GET /absent returned 404': 'request',
      'GET /hang-up?xhr failed': 'request',
    });
    assert.equal(scene.collector.count(''), 7);
  });

  test('they are not reported otherwise', async (scene) => {
    const page = await scene.open({ attributes: 'data-console-errors="false"', files });
    await scene.run(NOISY);
    await page.evaluate('done.then(() => {})');
    await scene.flush();
    await waitFor(() => scene.collector.reports.length);
    assert.deepEqual(summary(scene.collector, 'mechanism'), { 'logged and thrown': 'onerror' });
  });
});
