import assert from 'node:assert/strict';
import { text } from 'node:stream/consumers';
import { waitFor } from '../support/browser.js';
import { inEachEngine } from './support/scene.js';

const ALL_OPTIONS = 'data-console-errors data-console-breadcrumbs data-failed-requests';

/** Each leaves its observations in `log`, which must be the same with and without the SDK. */
const BEHAVIOURS = {
  listeners: `
    const target = new EventTarget(), fire = (label) => { log.push(label); target.dispatchEvent(new Event('a')) };
    function plain(...args) { log.push([this === target, args.length, args[0].type]) }
    target.addEventListener('a', plain); target.addEventListener('a', plain); target.addEventListener('a', plain, true); fire('duplicates');
    target.removeEventListener('a', plain); fire('capturing only');
    target.removeEventListener('a', plain, { capture: true }); fire('removed');
    const object = { handleEvent() { log.push(this === object) } };
    target.addEventListener('a', object); fire('object');
    object.handleEvent = () => log.push('replaced'); fire('late lookup');
    target.removeEventListener('a', object);
    const frozen = Object.freeze(() => log.push('frozen'));
    target.addEventListener('a', frozen, { once: true }); fire('once'); fire('once again');
    const controller = new AbortController();
    target.addEventListener('a', plain, { signal: controller.signal }); fire('signal'); controller.abort(); fire('aborted');
    log.push(target.addEventListener('a', null), target.removeEventListener('a', undefined), Reflect.ownKeys(plain).length);
    for (const args of [[], ['a'], ['a', 'text']]) try { target.addEventListener(...args) } catch (error) { log.push(error.name) }
    addEventListener('bare', function () { log.push(this === window) }); dispatchEvent(new Event('bare'));
    removeEventListener('removed', older); dispatchEvent(new Event('removed'));
    addEventListener('repeated', older); dispatchEvent(new Event('repeated'));
    for (const native of [addEventListener, setTimeout, fetch, history.pushState]) log.push(native.name, native.length, String(native).includes('[native code]'));`,
  timers: `
    clearTimeout(setTimeout(() => log.push('cleared')));
    await new Promise((resolve) => setTimeout(function (...args) { log.push(this === window, args); resolve() }, 1, 'x', 2));
    await new Promise((resolve) => { window.resume = resolve; setTimeout('log.push("text"); resume()') });
    log.push(typeof await new Promise(requestAnimationFrame));`,
  'thrown errors': `
    const error = new Error('mine'), stack = error.stack;
    onerror = (message, file, line, column, seen) => { log.push(message, seen === error, seen.stack === stack, Object.keys(seen)) };
    addEventListener('a', () => { throw error }); addEventListener('a', () => log.push('next listener'));
    log.push(dispatchEvent(new Event('a')));`,
  requests: `
    const request = new Request('/echo', { method: 'POST', body: 'request body', headers: { 'X-Mine': '1' } });
    const reply = await fetch(request);
    log.push(reply.bodyUsed, reply.body.locked, await reply.text());
    const reader = (await fetch(new URL('/stream', location))).body.getReader();
    log.push(new TextDecoder().decode((await reader.read()).value)); await reader.cancel();
    log.push(await fetch('/echo', { signal: AbortSignal.abort('why') }).catch(String), await fetch().catch((error) => error.name));
    log.push(await new Promise((resolve) => { onunhandledrejection = (event) => resolve(event.reason.name); fetch('/hang-up') }));
    const xhr = new XMLHttpRequest(); xhr.open('PUT', '/echo', false); xhr.send('xhr body'); log.push(xhr.responseText);`,
};

const FILES = {
  '/echo': async (request, response) => response.end(`${await text(request)} ${Object.keys(request.headers).sort()}`),
  '/stream': (_, response) =>
    response.writeHead(200, { 'Content-Type': 'application/octet-stream' }).write('first chunk'),
  '/hang-up': (request) => request.socket.destroy(),
};
const OLDER_LISTENERS =
  '<script>log = []; older = (event) => log.push(event.type); addEventListener("removed", older); addEventListener("repeated", older)</script>';

async function observe(scene, tag, source, ready) {
  const page = await scene.open({
    head: OLDER_LISTENERS + tag,
    files: FILES,
    script: `async function behave() { ${source} }`,
    ready,
  });
  return JSON.parse(await page.evaluate('behave().then(() => JSON.stringify(log))'));
}

inEachEngine((test, engine) => {
  for (const [subject, source] of Object.entries(BEHAVIOURS)) {
    test(`${subject} behave as without the SDK, before and after the core has loaded`, async (scene) => {
      const without = await observe(scene, '', source, false);
      assert.ok(without.length > 3);
      assert.deepEqual(await observe(scene, scene.tag(ALL_OPTIONS), source, true), without);
      scene.delayCore();
      assert.deepEqual(await observe(scene, scene.tag(ALL_OPTIONS), source, false), without);
    });
  }

  test('the console shows what it would without the SDK', async (scene) => {
    const shown = async (tag) => {
      const script = `function misbehave() {
        console.error('logged');
        addEventListener('a', function broken() { throw new Error('in a listener') }); dispatchEvent(new Event('a'));
        Promise.reject(new Error('in a promise'));
        setTimeout(() => { throw new Error('in a timer') }, 50) }`;
      const page = await scene.open({ head: tag, script, ready: Boolean(tag) });
      const lines = [];
      page.on('console', (message) => lines.push(`${message.text()} ${message.location().url?.split('/').pop()}`));
      page.on('pageerror', (error) => lines.push(`${error.message} ${error.stack.match(/app\.js:\d+/)}`));
      await scene.run('misbehave()');
      await waitFor(() => lines.length >= 4);
      return lines;
    };
    assert.deepEqual(await shown(scene.tag('data-console-errors="false"')), await shown(''));
  });

  // Only Chromium shows its debugger's view of scripts.
  for (const way of engine === 'chromium' ? ['tag', 'snippet'] : []) {
    test(`with the ${way}, developer tools are told to pass over the frames above a logged error`, async (scene) => {
      const page = await scene.open({
        head: scene[way](),
        script: 'function complain() { console.error(new Error("x")) }',
      });
      const session = await page.createCDPSession();
      const scripts = new Map();
      session.on('Debugger.scriptParsed', (script) => scripts.set(script.scriptId, script));
      await Promise.all([session.send('Debugger.enable'), session.send('Runtime.enable')]);
      const logged = new Promise((resolve) => session.once('Runtime.consoleAPICalled', resolve));
      await page.evaluate('complain()');
      const frames = (await logged).stackTrace.callFrames;
      const above = frames.slice(
        0,
        frames.findIndex(({ functionName }) => functionName === 'complain'),
      );
      assert.ok(above.length > 0);
      for (const { scriptId, lineNumber } of above) {
        const { url, sourceMapURL, startLine } = scripts.get(scriptId);
        const { mappings, ignoreList } = await (await fetch(new URL(sourceMapURL, url))).json();
        // One mapping, which covers the script's first line.
        assert.deepEqual([mappings, ignoreList, lineNumber], ['AAAA', [0], startLine]);
      }
    });
  }

  test('included twice, it acts once', async (scene) => {
    await scene.open({ head: scene.tag() + scene.tag(), script: 'setTimeout(() => { throw new Error("once") })' });
    await scene.flush();
    await waitFor(() => scene.collector.visits.length);
    assert.deepEqual([scene.collector.count('once'), scene.collector.visits.length], [1, 1]);
    assert.equal(scene.collector.requests.filter(({ path }) => path.endsWith('.wasm')).length, 1);
  });

  test('an error that is captured and thrown on is reported once', async (scene) => {
    await scene.open();
    await scene.run('try { null.x } catch (error) { vitalfew.capture(error); throw error }');
    await scene.flush();
    assert.equal(scene.collector.count(''), 1);
  });

  test('its own failed requests are not reported, recorded or raised', async (scene) => {
    scene.collector.answer = () => undefined;
    const page = await scene.open({
      attributes: ALL_OPTIONS,
      script: 'raised = 0; onerror = onunhandledrejection = () => { raised++ }; vitalfew.capture("first")',
    });
    assert.equal(await scene.flush(), false);
    scene.collector.answer = () => [202];
    await scene.run('vitalfew.capture("second")');
    await waitFor(() => scene.flush());
    assert.deepEqual(
      scene.collector.reports.map(({ message, breadcrumbs }) => [message, breadcrumbs]),
      [
        ['first', []],
        ['second', []],
      ],
    );
    assert.equal(await page.evaluate('raised'), 0);
  });

  test('a CSP that blocks its reports starts no loop', async (scene) => {
    const policy = `connect-src ${scene.collector.url}/sdk/ ${scene.collector.url}/api/visit`;
    const script =
      'made = []; blocked = 0; vitalfew.beforeSend(({ message }) => void made.push(message)); addEventListener("securitypolicyviolation", () => blocked++); vitalfew.capture("stuck")';
    const page = await scene.open({ headers: { 'Content-Security-Policy': policy }, script });
    await scene.flush();
    await waitFor(() => page.evaluate('blocked'));
    await scene.flush();
    assert.deepEqual(await page.evaluate('made'), ['stuck']);
  });

  const STORAGES = {
    blocked:
      'Object.defineProperty(window, "localStorage", { get() { throw new DOMException("no", "SecurityError") } })',
    full: 'Storage.prototype.setItem = () => { throw new DOMException("full", "QuotaExceededError") }',
    damaged: 'localStorage["vitalfew:KEY"] = \'{"reports": [null, 1, {"timestamp": "x"}], "quietUntil": {}}\'',
  };
  for (const [state, source] of Object.entries(STORAGES)) {
    test(`${state} storage is fine`, async (scene) => {
      scene.collector.answer = () => [500];
      await scene.open({
        head: `<script>${source}</script>${scene.tag()}`,
        script: 'vitalfew.capture("kept in memory")',
      });
      assert.equal(await scene.flush(), false);
      scene.collector.answer = () => [202];
      await waitFor(() => scene.flush());
      assert.deepEqual(scene.collector.messages(), ['kept in memory']);
    });
  }

  test('the page enters the back/forward cache, and reports after it', async (scene) => {
    await scene.open({
      script:
        'addEventListener("pageshow", ({ persisted }) => { if (persisted) setTimeout(() => { throw new Error("restored") }) })',
      files: { '/away': '<script>onload = () => setTimeout(() => history.back(), 200)</script>' },
    });
    await scene.flush();
    await scene.run('setTimeout(() => { vitalfew.capture("before"); location.href = "/away" }, 50)');
    await scene.collector.report('restored');
    assert.deepEqual([scene.collector.count('before'), scene.collector.visits.length], [1, 1]);
  });

  const RETHROWS = `
    onerror = () => true;
    async function rethrow(times) {
      for (let n = 0; n < times; n++) {
        const target = new EventTarget(), error = Object.assign(new Error('again'), { ballast: new Array(100).fill(n) });
        target.addEventListener('a', () => { throw error });
        target.dispatchEvent(new Event('a'));
      }
      await new Promise((resolve) => setTimeout(resolve, 50));
      await vitalfew.flush();
      return memory.buffer.byteLength;
    }`;
  const EXPOSE_MEMORY = `<script>
    const { instantiate } = WebAssembly;
    WebAssembly.instantiate = async (...args) => {
      const made = await instantiate(...args);
      memory = Object.values(made.exports).find((value) => value instanceof WebAssembly.Memory);
      return made;
    }</script>`;

  test('ten thousand rethrows leak no memory', async (scene) => {
    const page = await scene.open({ head: EXPOSE_MEMORY + scene.tag(), script: RETHROWS });
    // Only Chromium can be made to collect garbage and show its heap.
    const session = scene.engine === 'chromium' && (await page.createCDPSession());
    const heap = async () =>
      session &&
      (await session.send('HeapProfiler.collectGarbage'), (await session.send('Runtime.getHeapUsage')).usedSize);
    // The first round lets the engine's own tables grow.
    const [memoryBefore, heapBefore] = [await page.evaluate('rethrow(10000)'), await heap()];
    const [memoryAfter, heapAfter] = [await page.evaluate('rethrow(10000)'), await heap()];
    assert.equal(memoryAfter, memoryBefore);
    assert.ok(heapAfter - heapBefore < 100_000, `the heap grew by ${heapAfter - heapBefore} bytes`);
    assert.equal(scene.collector.count('again'), 20_000);
    assert.ok(
      scene.collector.reports.every(({ breadcrumbs }) => breadcrumbs),
      'the core gave up',
    );
  });
});
