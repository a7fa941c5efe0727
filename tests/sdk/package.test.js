// The npm package as users get it: packed, unpacked into an application and built by Vite.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, it } from 'node:test';
import { build, createServer } from 'vite';
import { SDK } from '../../sdk-wasm/build/paths.js';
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
  for (const name of ['react', 'react-dom', 'vue']) symlinkSync(join(TOOLS, name), join(root, 'node_modules', name));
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
  });
  assert.equal(run(join(TOOLS, '.bin/tsc'), '--noEmit', '--strict', '--module', 'nodenext', 'typed.ts'), '');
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

  test('the React recipe reports errors in handlers, under a boundary and without one', async (scene) => {
    const app = `
      import { Component, createElement as h, useState } from 'react';
      class Boundary extends Component {
        static getDerivedStateFromError = () => ({ failed: true });
        state = {};
        render = () => (this.state.failed ? 'sorry' : this.props.children);
      }
      function Broken({ message }) { throw new Error(message) }
      export default function App() {
        const [crashed, crash] = useState(false);
        const onClick = () => { crash(true); throw new Error('in a handler') };
        return [h(Boundary, null, h(Broken, { message: 'under a boundary' })), h('button', { onClick }, 'Go'),
          crashed && h(Broken, { message: 'without a boundary' })];
      }`;
    const page = await scene.open({
      files: await built({ 'main.js': example('// React', scene.collector), 'App.js': app }),
    });
    await (await page.waitForSelector('button')).click();
    await scene.flush();
    assert.deepEqual(scene.collector.messages(), ['in a handler', 'under a boundary', 'without a boundary']);
    assert.equal(scene.collector.count(''), 3);
  });

  test('the Vue recipe reports errors in rendering and in handlers', async (scene) => {
    const app = `
      import { h } from 'vue';
      const Broken = { render() { throw new Error('in rendering') } };
      export default { render: () => [h(Broken), h('button', { id: 'go', onClick() { throw new Error('in a handler') } }, 'Go')] };`;
    const page = await scene.open({
      files: await built({ 'main.js': example('// Vue', scene.collector), 'App.js': app }),
    });
    await page.click('button');
    await scene.flush();
    assert.deepEqual(scene.collector.messages(), ['in a handler', 'in rendering']);
    const { handling, tags } = await scene.collector.report('in a handler');
    assert.deepEqual([handling, Object.keys(tags)], ['click on button#go', ['vue']]);
  });
});
