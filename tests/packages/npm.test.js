// The npm packages as users get them: packed, served by a registry on loopback, and used outside the checkout.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { attempt, buildEnvironment, fileNames, run, writeFiles } from '../plugin/support/project.js';
import { serve, waitFor } from '../support/browser.js';
import { BINARY, ROOT, TOKEN, afterwards, bug, scratchFolder, startCollector } from '../support/collector.js';
import { freePort } from '../support/ports.js';

const SYSTEM = `${process.platform}-${process.arch}`;
const LARGEST_SDK_BYTES = 200_000;

/** Packs `binary` for this system, beside a stand-in for another's. Returns each package's file and manifest. */
function pack(t, binary) {
  const folder = scratchFolder(t);
  const printed = execFileSync(join(ROOT, 'packaging/npm.js'), [folder, `${SYSTEM}=${binary}`, 'aix-ppc64=/bin/false']);
  return String(printed).trim().split('\n').map((file) => ({
    tarball: readFileSync(file),
    manifest: JSON.parse(execFileSync('tar', ['-xzOf', file, 'package/package.json'])),
  }));
}

/** A new user's folder, home and registry. Resolves to `{ folder, env, downloads }`. */
async function newMachine(t, packages) {
  const [files, downloads] = [{}, []];
  const registry = await serve(files);
  afterwards(t, registry.close);
  for (const { manifest, tarball } of packages) {
    const { name, version } = manifest;
    const integrity = `sha512-${createHash('sha512').update(tarball).digest('base64')}`;
    const versions = { [version]: { ...manifest, dist: { tarball: `${registry.url}/${name}.tgz`, integrity } } };
    files[`/${name.replace('/', '%2f')}`] = JSON.stringify({ name, 'dist-tags': { latest: version }, versions });
    files[`/${name}.tgz`] = (_request, response) => downloads.push(name) && response.end(tarball);
  }
  const folder = scratchFolder(t);
  writeFiles(folder, { 'package.json': '{ "type": "module" }' });
  const npm = { registry: registry.url, yes: 'true', audit: 'false', update_notifier: 'false' };
  const settings = Object.entries(npm).map(([name, value]) => [`npm_config_${name}`, value]);
  return { folder, downloads, env: { HOME: scratchFolder(t), ...Object.fromEntries(settings) } };
}

/** Starts `serve --demo` through `command`, and resolves to its process once the demo's shop answers. */
async function serveDemo(t, [command, ...args], { folder, env }) {
  const address = `127.0.0.1:${await freePort()}`;
  const options = { cwd: folder, env: buildEnvironment(env), detached: true };
  const child = spawn(command, [...args, 'serve', '--demo', '--listen', address], options);
  const closed = once(child, 'close');
  afterwards(t, () => child.exitCode === null && process.kill(-child.pid) && closed);
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (more) => (output += more));
  const printedShop = () => (assert.equal(child.exitCode, null, output), output.match(/http\S+\/demo\S*/)?.[0]);
  assert.equal((await fetch(await waitFor(printedShop, "the demo's address", 120))).status, 200);
  return child;
}

test('the npm packages', async (t) => {
  const stripped = join(scratchFolder(t), 'vitalfew');
  execFileSync('strip', ['-o', stripped, BINARY]);
  const packages = pack(t, stripped);

  await t.test('installing the SDK brings nothing else', async (t) => {
    const { folder, env, downloads } = await newMachine(t, packages);
    await run('npm install vitalfew', folder, env);
    assert.deepEqual(downloads, ['vitalfew']);
    const installed = join(folder, 'node_modules/vitalfew');
    const bytes = fileNames(installed).reduce((sum, name) => sum + statSync(join(installed, name)).size, 0);
    assert.ok(bytes < LARGEST_SDK_BYTES, `${bytes} bytes`);
    writeFiles(folder, { 'main.js': "import { init } from 'vitalfew'; console.log(typeof init);" });
    assert.equal(await run('node main.js', folder, env), 'function\n');
  });

  await t.test('npx vitalfew serve --demo works with nothing installed, and fetches the binary once', async (t) => {
    const machine = await newMachine(t, packages);
    await serveDemo(t, ['npx', 'vitalfew'], machine);
    assert.match(await run('npx vitalfew --version', machine.folder, machine.env), /^vitalfew \d/);
    assert.deepEqual(machine.downloads, ['vitalfew', `@vitalfew/${SYSTEM}`]);
    assert.deepEqual(readdirSync(machine.folder).sort(), ['package.json', 'vitalfew-data']);
  });

  await t.test("with @vitalfew/binary, only this system's binary is installed and nothing is fetched later", async (t) => {
    const machine = await newMachine(t, packages);
    const { folder, downloads } = machine;
    await run('npm install --save-dev vitalfew @vitalfew/binary', folder, machine.env);
    assert.deepEqual(downloads.sort(), ['@vitalfew/binary', `@vitalfew/${SYSTEM}`, 'vitalfew']);

    const collector = await startCollector(t);
    await collector.report(bug('basket', { release: '1.0' }));
    const env = { ...machine.env, VITALFEW_URL: collector.url, VITALFEW_TOKEN: TOKEN };
    const direct = await attempt(`${BINARY} gate --release 2.0`, folder, env);
    assert.equal(direct.code, 4, direct.output);
    assert.deepEqual(await attempt('npx vitalfew gate --release 2.0', folder, env), direct);

    const launcher = await serveDemo(t, ['node_modules/.bin/vitalfew'], machine);
    launcher.kill('SIGTERM');
    assert.deepEqual(await once(launcher, 'close'), [0, null]);
    assert.ok(!readdirSync(machine.env.HOME).includes('.cache'));
  });

  await t.test('a binary that is missing from the registry, or is another, is refused with the reason', async (t) => {
    const sdk = packages.at(-1);
    for (const [binaries, reason] of [
      [[], /npm could not fetch @vitalfew\/.*@vitalfew\/binary[^]*404/],
      [pack(t, '/bin/true').slice(0, 1), /is not the binary that this package was made with/],
    ]) {
      const { folder, env } = await newMachine(t, [sdk, ...binaries]);
      const { code, output } = await attempt('npx vitalfew --version', folder, env);
      assert.match(output, reason);
      assert.deepEqual([code, fileNames(join(env.HOME, '.cache'))], [1, []]);
    }
  });
});
