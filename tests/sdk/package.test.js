// The npm package as users get it: packed, unpacked into an application and built by Vite.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, it } from 'node:test';
import { build, createServer } from 'vite';
import { SDK } from '../../sdk-wasm/build/paths.js';
import { waitFor } from '../support/browser.js';
import { dist } from './support/collector.js';
import { example } from './support/manual.js';
import { inEachEngine } from './support/scene.js';

const TOOLS = join(SDK, '../node_modules');
const root = mkdtempSync(join(tmpdir(), 'vitalfew-app-'));
const run = (command, ...args) => execFileSync(command, args, { cwd: root, encoding: 'utf8' });
after(() => rmSync(root, { recursive: true }));

function installPackage() {
  const [source, installed] = [join(root, 'source'), join(root, 'node_modules/vitalfew')];
  for (const name of ['package.json', 'index.d.ts']) cpSync(join(SDK, name), join(source, name));
  cpSync(dist, join(source, 'dist'), { recursive: true });
  mkdirSync(installed, { recursive: true });
  run('tar', '-xzf', run('npm', 'pack', '--silent', source).trim(), '-C', installed, '--strip-components=1');

  writeFileSync(join(root, 'package.json'), '{ "type": "module" }');
}

function write(files) {
  const page = '<!doctype html><div id="app"></div><script type="module" src="/main.js"></script>';
  for (const [name, content] of Object.entries({ 'index.html': page, ...files }))
    writeFileSync(join(root, name), content);
}

/** Builds the application, and resolves to its files by path. */
async function built(files) {
  write(files);
  await build({ root, configFile: false, logLevel: 'error', worker: { format: 'es' } });
  const output = join(root, 'dist');
  const names = readdirSync(output, { recursive: true }).filter((name) => statSync(join(output, name)).isFile());
  return Object.fromEntries(
    names.map((name) => [name === 'index.html' ? '/' : `/${name}`, readFileSync(join(output, name))]),
  );
}

const plainApp = ({ url }) => `
  import { addBreadcrumb, capture, init, setUser } from 'vitalfew';
  setUser({ id: 'ann' });
  init({ url: '${url}', key: 'KEY', release: '3.0.0', ignore: [/noise/] });
  addBreadcrumb('started');
  capture('noise');
  throw new Error('from the module');`;

async function expectPlainAppsReport(collector) {
  const { user, release, breadcrumbs } = await collector.report('from the module');
  assert.deepEqual([user, release, breadcrumbs[0].message], [{ id: 'ann' }, '3.0.0', 'started']);
  assert.equal(collector.count(''), 1);
}

installPackage();

it('does nothing on a server', () => {
  const script = `import * as sdk from 'vitalfew'; sdk.init({}); sdk.capture(1); console.log(await sdk.flush(), typeof vitalfew)`;
  assert.equal(run(process.execPath, '--input-type=module', '-e', script), 'false undefined\n');
});

it('has types that take right calls and refuse wrong ones', () => {
  write({
    'typed.ts': `
      import { beforeSend, capture, flush, init, setUser } from 'vitalfew';
      init({ url: '/errors', sampleRate: 0.5, ignore: ['a', /b/] });
      capture(new Error(), { tags: { items: 2 } });
      beforeSend((report) => (report.message.includes('x') ? null : report));
      export const delivered: Promise<boolean> = flush();
      // @ts-expect-error
      setUser({ name: 'no id' });
      // @ts-expect-error
      init({ sampleRate: 'half' });`,
    'global.ts': `${example('import type', { url: '' })}
// @ts-expect-error
window.vitalfew.setRoute(7);`,
  });
  assert.equal(
    run(join(TOOLS, '.bin/tsc'), '--noEmit', '--strict', '--module', 'nodenext', 'typed.ts', 'global.ts'),
    '',
  );
});

inEachEngine((test) => {
  test('a Vite build reports, and takes no file from the collector', async (scene) => {
    await scene.open({ files: await built({ 'main.js': plainApp(scene.collector) }) });
    await expectPlainAppsReport(scene.collector);
    assert.ok(scene.collector.requests.every(({ method }) => method === 'POST'));
  });

  test('it works on Vite’s development server', async (scene) => {
    write({ 'main.js': plainApp(scene.collector) });
    const server = await createServer({
      root,
      configFile: false,
      logLevel: 'error',
      server: { host: '127.0.0.1', port: 0 },
    });
    try {
      await (await scene.newPage()).goto((await server.listen()).resolvedUrls.local[0]);
      await expectPlainAppsReport(scene.collector);
    } finally {
      await server.close();
    }
  });

  test('beside the script tag, it acts once', async (scene) => {
    const files = await built({ 'main.js': plainApp(scene.collector) });
    await scene.open({ files: { ...files, '/': String(files['/']).replace('<!doctype html>', `$&${scene.tag()}`) } });
    await scene.flush();
    await waitFor(() => scene.collector.visits.length);
    assert.deepEqual([scene.collector.count('from the module'), scene.collector.visits.length], [1, 1]);
  });

  test('a module worker reports', async (scene) => {
    const files = await built({
      'main.js': `new Worker(new URL('./worker.js', import.meta.url), { type: 'module' })`,
      'worker.js': plainApp(scene.collector),
    });
    await scene.open({ files, ready: false });
    await expectPlainAppsReport(scene.collector);
  });

  for (const [answer, missing] of [
    ['a 404', undefined],
    ['a page', '<!doctype html>'],
  ]) {
    test(`where the bundler leaves the .wasm behind and the site answers with ${answer}, the core still runs`, async (scene) => {
      const files = Object.entries(await built({ 'main.js': plainApp(scene.collector) }));
      const page = (_, response) =>
        response.writeHead(missing ? 200 : 404, { 'Content-Type': 'text/html' }).end(missing);
      await scene.open({
        files: Object.fromEntries(files.map(([path, file]) => [path, path.endsWith('.wasm') ? page : file])),
      });
      await expectPlainAppsReport(scene.collector);
    });
  }

  test('a tag that comes after a call of the package starts the SDK', async (scene) => {
    const main = `import { capture, setUser } from 'vitalfew'; setUser({ id: 7 }); capture(new Error('before the tag'))`;
    await scene.open({ files: await built({ 'main.js': main }), ready: false });
    await scene.load(`${scene.collector.url}/sdk.js`);
    await scene.coreReady();
    await scene.run('throw new Error("after the tag")');
    for (const words of ['before the tag', 'after the tag'])
      assert.deepEqual((await scene.collector.report(words)).user, { id: '7' });
  });

  test('beside the snippet, it takes the snippet’s options and early errors', async (scene) => {
    const files = await built({ 'main.js': `import { setUser } from 'vitalfew'; setUser({ id: 7 })` });
    scene.delay('sdk.js');
    const head = `${scene.snippet('data-release="5"')}<script>throw new Error('early')</script>`;
    await scene.open({
      files: { ...files, '/': String(files['/']).replace('<!doctype html>', () => `<!doctype html>${head}`) },
    });
    assert.equal((await scene.collector.report('early')).release, '5');
  });

  for (const mode of ['core', 'loader']) {
    test(`the ${mode}'s reports hold no frame or position of the bundled SDK`, async (scene) => {
      const main = `
        import { init } from 'vitalfew';
        init({ url: '${scene.collector.url}', key: 'KEY' });`;
      const files = await built({ 'main.js': main });
      const headers = mode === 'loader' ? { 'Content-Security-Policy': "script-src 'self' http://127.0.0.1:*" } : {};
      await scene.open({
        files: { ...files, '/hang-up': (request) => request.socket.destroy() },
        headers,
        ready: mode === 'core',
      });
      await scene.run(`
        addEventListener('a', () => { throw new Error('with a stack') });
        addEventListener('a', () => { throw { name: 'HttpErrorResponse', message: 'without one' } });
        dispatchEvent(new Event('a'));
        setTimeout(() => addEventListener());
        done = fetch('/hang-up').catch((error) => vitalfew.capture(error))`);
      await scene.page.evaluate('done');
      await scene.flush();
      assert.equal(scene.collector.count(''), 4);
      for (const { stack, filename } of scene.collector.reports) assert.doesNotMatch(`${stack} ${filename}`, /assets/);
    });
  }

  test('the manual’s example for npm reports', async (scene) => {
    await scene.open({
      files: await built({ 'main.js': `${example('import { init }', scene.collector)} throw new Error('bundled')` }),
    });
    assert.equal((await scene.collector.report('bundled')).release, '1.4.0');
  });
});
