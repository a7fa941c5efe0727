import assert from 'node:assert/strict';
import { waitFor } from '../support/browser.js';
import { inEachEngine } from './support/scene.js';

const BEACON_BYTES = 64 * 1024;
const ids = (post) => JSON.parse(post.body).map(({ id }) => id);
const stored = (page) => page.evaluate(() => Object.values(localStorage).flatMap((item) => JSON.parse(item).reports));

/** Errors that come from places of their own. */
const distinct = (length, padding = '') => `
  for (let n = 0; n < ${length}; n++)
    vitalfew.capture({ name: 'Error', message: 'bug ' + n + ${JSON.stringify(padding)}, stack: 'at f (https://a.example/' + n + '.js:1:1)' });`;

const storm = (message) => `
  const button = document.createElement('button');
  let n = 0;
  button.addEventListener('click', () => { throw new Error(${message}) });
  onerror = () => true;
  while (n++ < 2000) button.click();
  setTimeout(() => { throw new Error('rare') });`;

inEachEngine((test) => {
  test('reports go in one batch, without a preflight', async (scene) => {
    await scene.open();
    await scene.run(distinct(20));
    await scene.collector.report('bug 19');
    const posts = scene.collector.posts();
    assert.deepEqual(
      posts.map((post) => [post.method, ids(post).length, post.query.get('key')]),
      [['POST', 20, 'KEY']],
    );
    assert.match(posts[0].headers['content-type'], /^text\/plain/);
  });

  test('large reports are cut, and batches stay within the limit of a beacon', async (scene) => {
    await scene.open();
    await scene.run(`${distinct(30, '語'.repeat(5000))}
      const huge = (message, cause) => Object.assign(new Error(message + '語'.repeat(1e6), { cause }), { stack: '語'.repeat(1e6) });
      vitalfew.capture(huge('huge', huge('a', huge('b', huge('c', huge('d'))))));`);
    assert.equal(await scene.flush(), true);
    assert.equal(scene.collector.reports.length, 31);
    assert.ok(scene.collector.posts().every(({ body }) => Buffer.byteLength(body) <= BEACON_BYTES));
  });

  for (const when of ['before', 'after']) {
    test(`a page that is left ${when} the core has loaded sends what it has`, async (scene) => {
      if (when === 'before') scene.delayCore();
      await scene.open({ ready: when === 'after' });
      await scene.run(`
        addEventListener('pagehide', () => { throw new Error('while leaving') });
        setTimeout(() => { vitalfew.capture(new Error('before leaving')); location.href = '/blank' }, 50);`);
      await scene.collector.report('before leaving');
      await scene.collector.report('while leaving');
      assert.equal(scene.collector.count(''), 2);
    });

    test(`a tab that is closed ${when} the core has loaded sends what it has`, async (scene) => {
      if (when === 'before') scene.delayCore();
      const page = await scene.open({ ready: when === 'after' });
      await scene.run('vitalfew.capture(new Error("last words"))');
      await page.close();
      assert.equal((await scene.collector.report('last words')).count, 1);
    });

    for (const [kind, message] of [
      ['the same', '"loop"'],
      ['a numbered', '"loop " + n'],
      ['an ever new', '"loop " + n.toString(26).replace(/\\d/g, (d) => "qrstuvwxyz"[d])'],
    ]) {
      test(`a loop of ${kind} error ${when} the core has loaded is counted exactly, and hides no rare one`, async (scene) => {
        const release = when === 'before' ? scene.delayCore() : () => {};
        await scene.open({ ready: when === 'after' });
        await scene.run(storm(message));
        release();
        await scene.flush();
        assert.deepEqual([scene.collector.count('loop'), scene.collector.count('rare')], [2000, 1]);
        assert.ok(scene.collector.posts().length <= 10, `${scene.collector.posts().length} requests`);
        assert.ok(scene.collector.reports.length <= 52);
      });
    }
  }

  test('what a beacon cannot hold is sent by the next page', async (scene) => {
    const page = await scene.open();
    await scene.run(`setTimeout(() => { ${distinct(90, 'x'.repeat(1500))} location.href = '/blank' }, 50)`);
    await scene.collector.report('bug 0');
    assert.ok(scene.collector.reports.length < 90);
    await page.goto(scene.site.url);
    await waitFor(() => scene.collector.reports.length === 90);
    await waitFor(async () => (await stored(page)).length === 0);
  });

  test('a loop that outlasts several batches is counted exactly, and its requests thin out', async (scene) => {
    const page = await scene.open();
    await scene.run(
      'thrown = 0; onerror = () => true; loop = setInterval(() => { thrown++; throw new Error("endless") }, 10)',
    );
    await waitFor(() => scene.collector.reports.length === 3);
    const thrown = await page.evaluate('clearInterval(loop), thrown');
    await scene.flush();
    assert.equal(scene.collector.count('endless'), thrown);
    const waits = scene.collector.reports.slice(0, 3).map((report) => report.sent_at - report.timestamp);
    assert.ok(waits[1] > 1900 && waits[2] > 3900, String(waits));
  });

  test('a long-lived page never goes silent', async (scene) => {
    await scene.open();
    for (let round = 1; round <= 6; round++) {
      await scene.run(distinct(90));
      await scene.flush();
      assert.equal(scene.collector.count('bug'), round * 90);
    }
  });

  test('a failed batch is retried unchanged, with growing pauses, while repeats are counted apart', async (scene) => {
    scene.collector.answer = () => (scene.collector.posts().filter(({ status }) => status).length < 2 ? [500] : [202]);
    const page = await scene.open({ script: 'function fail() { vitalfew.capture("flaky") }' });
    await page.evaluate('fail()');
    await waitFor(() => scene.collector.posts().length);
    await page.evaluate('fail(), fail()');
    await waitFor(() => scene.collector.count('flaky') === 3);
    const [first, second, third] = scene.collector.posts();
    const content = (post) => JSON.parse(post.body).map(({ id, count }) => [id, count]);
    assert.deepEqual([content(second), content(third)], [content(first), content(first)]);
    assert.ok(second.time - first.time > 950 && third.time - second.time > 1950);
    assert.deepEqual(
      scene.collector.reports.map(({ count }) => count),
      [1, 2],
    );
  });

  for (const [form, header] of [
    ['seconds', () => '4'],
    ['a date', () => new Date(Date.now() + 5000).toUTCString()],
  ]) {
    test(`Retry-After in ${form} is honoured, by flush and across a reload`, async (scene) => {
      scene.collector.answer = () =>
        scene.collector.posts().length === 1 ? [429, { 'Retry-After': header() }] : [202];
      const page = await scene.open();
      await scene.run('vitalfew.capture("patient")');
      assert.equal(await scene.flush(), false);
      await scene.flush();
      await page.reload();
      await scene.collector.report('patient');
      const [refused, taken] = scene.collector.posts();
      assert.ok(taken.time - refused.time > 3900, `${taken.time - refused.time} ms`);
      assert.deepEqual(ids(taken), ids(refused));
    });
  }

  test('a batch that is refused as bad is not retried', async (scene) => {
    scene.collector.answer = ([report]) => [report.message === 'bad' ? 422 : 202];
    const page = await scene.open();
    assert.equal(await page.evaluate('vitalfew.capture("bad"), vitalfew.flush()'), false);
    await scene.run('vitalfew.capture("good")');
    assert.equal(await scene.flush(), true);
    assert.deepEqual(
      [scene.collector.posts().length, scene.collector.messages(), await stored(page)],
      [2, ['good'], []],
    );
  });

  test('while the collector is down, a bounded queue outlives reloads and keeps the rare error', async (scene) => {
    scene.collector.answer = () => undefined;
    const page = await scene.open();
    await scene.run('vitalfew.capture(new Error("rare"))');
    await scene.flush();
    const [rareId] = ids(scene.collector.posts()[0]);
    for (let load = 0; load < 3; load++) {
      await page.evaluate(
        'for (const a of "abcdefg") for (const b of "abcdefg") vitalfew.capture({ message: "common " + a + b, stack: "at " + a + (b > "d") })',
      );
      await page.reload();
      await scene.coreReady();
    }
    assert.equal((await stored(page)).length, 100);
    scene.collector.answer = () => [202];
    await waitFor(() => scene.flush());
    assert.deepEqual(
      scene.collector.matching('rare').map(({ id, count }) => [id, count]),
      [[rareId, 1]],
    );
    assert.deepEqual([scene.collector.reports.length, await stored(page)], [100, []]);
  });

  test('tabs that close together keep each other’s stored reports', async (scene) => {
    scene.collector.answer = () => [503];
    const tabs = [await scene.open(), await scene.newPage()];
    await tabs[1].goto(scene.site.url);
    await scene.coreReady(tabs[1]);
    // A tab that is busy hears nothing of what another stores meanwhile.
    const closeAt = (moment, message) => {
      vitalfew.capture(message);
      while (Date.now() < moment);
      dispatchEvent(new Event('pagehide'));
      // A closed tab has no second try.
      Storage.prototype.setItem = Storage.prototype.removeItem = () => {};
    };
    const moment = Date.now() + 1000;
    await Promise.all(tabs.map((tab, n) => tab.evaluate(closeAt, moment, `tab ${n}`)));
    const later = await scene.newPage();
    await later.goto(`${scene.site.url}/blank`);
    await waitFor(async () => (await stored(later)).length === 2, 'both reports in the storage');
    assert.deepEqual((await stored(later)).map(({ message }) => message).sort(), ['tab 0', 'tab 1']);
  });

  test('only the project’s own stale and damaged items are removed from the storage', async (scene) => {
    const item = (message, timestamp) => JSON.stringify({ reports: [{ id: message, message, count: 1, timestamp }] });
    const others = { basket: '[]', 'vitalfew:KEY2': item('another project', Date.now()) };
    const own = { 'vitalfew:KEY 1 stale': item('stale', Date.now() - 8 * 86_400_000), 'vitalfew:KEY 2 torn': '{"rep' };
    const head = `<script>Object.assign(localStorage, ${JSON.stringify({ ...others, ...own })})</script>${scene.tag()}`;
    const page = await scene.open({ head, script: 'vitalfew.capture("fresh")' });
    assert.equal(await scene.flush(), true);
    assert.deepEqual(scene.collector.messages(), ['fresh']);
    assert.deepEqual(Object.fromEntries(await page.evaluate('Object.entries(localStorage)')), others);
  });

  test('a page’s own stand-in for the storage is read, and its room reused, whatever the key', async (scene) => {
    const stale = JSON.stringify({ reports: [{ id: 'stale', message: 'stale', timestamp: 1 }] });
    const roomForOne = `
      items = new Map(JSON.parse(name || ${JSON.stringify(JSON.stringify([['vitalfew:KEY  1 stale', stale]]))}));
      Object.defineProperty(window, 'localStorage', { value: {
        get length() { return items.size },
        key: (index) => [...items.keys()][index] ?? null,
        getItem: (key) => items.get(key) ?? null,
        removeItem: (key) => items.delete(key),
        setItem(key, text) {
          if (items.size && !items.has(key)) throw new DOMException('full', 'QuotaExceededError');
          name = JSON.stringify([...items.set(key, text)]);
        },
      } });`;
    scene.collector.answer = () => [503];
    const page = await scene.open({ head: `<script>${roomForOne}</script>${scene.tag().replace('KEY', 'KEY ')}` });
    const leave = 'vitalfew.capture("kept"); navigator.sendBeacon = () => true; dispatchEvent(new Event("pagehide"))';
    await page.evaluate(`${leave}; localStorage.setItem = () => {}`);
    await page.reload();
    scene.collector.answer = () => [202];
    await scene.collector.report('kept');
    await waitFor(() => page.evaluate('items.size === 0'));
  });

  test('the storage keeps at most 200,000 bytes of large reports', async (scene) => {
    scene.collector.answer = () => [503];
    const page = await scene.open();
    await scene.run(`${distinct(100, 'x '.repeat(950))} dispatchEvent(new Event('pagehide'))`);
    const bytes = await page.evaluate('Object.values(localStorage).join("").length');
    assert.ok(bytes > 190_000 && bytes <= 200_000, `${bytes} bytes`);
  });

  test('an offline page sends when it is back online', async (scene) => {
    const page = await scene.open();
    await page.setOfflineMode(true);
    assert.equal(await page.evaluate('vitalfew.capture("in a tunnel"), vitalfew.flush()'), false);
    await page.setOfflineMode(false);
    assert.equal((await scene.collector.report('in a tunnel')).count, 1);
  });

  test('it works under Trusted Types and a nonce', async (scene) => {
    const policy =
      "require-trusted-types-for 'script'; trusted-types 'none'; script-src 'nonce-abc' 'strict-dynamic' 'wasm-unsafe-eval'";
    const html = `${scene.tag('nonce="abc"')}<script nonce="abc">try { document.head.innerHTML = 'x' } catch { throw new Error('enforced') }</script>`;
    await scene.open({ headers: { 'Content-Security-Policy': policy }, files: { '/': html } });
    assert.ok((await scene.collector.report('enforced')).breadcrumbs, 'the core did not run');
  });

  test('it works through a path on the site’s own domain', async (scene) => {
    const head = '<script src="/shop/health/sdk.js" data-key="KEY"></script>';
    await scene.open({ head, files: { '*': scene.collector.handle }, script: 'throw new Error("proxied")' });
    await scene.collector.report('proxied');
    await waitFor(() => scene.collector.visits.length);
    const paths = scene.collector.requests.map(({ path }) => path.replace(/\.\w{10}\./, '.'));
    const wanted = ['api/report', 'api/visit', 'sdk.js', 'sdk/vitalfew.js', 'sdk/vitalfew.wasm'];
    assert.deepEqual(
      paths.sort(),
      wanted.map((path) => `/shop/health/${path}`),
    );
  });
});
