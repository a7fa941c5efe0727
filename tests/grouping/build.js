// Builds the application with each bundler, in releases that move, rename and edit its code.
import { cp, mkdir, readFile, readdir, symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import * as esbuild from 'esbuild';
import * as vite from 'vite';
import webpack from 'webpack';
import { mistakes } from './wordings/mistakes.js';

export const RELEASES = ['2.1.0', '2.2.0', '2.3.0'];

const APP = fileURLToPath(new URL('app', import.meta.url));
const NODE_MODULES = fileURLToPath(new URL('../../node_modules', import.meta.url));
const MODULES = ['flights', 'hotels', 'widgets', 'slips'];
// Bundlers refuse these, or they are slow, or no engine but V8 gives them a stack.
const LEFT_OUT =
  /^(assignConstant|importMissing|fetch|quota|textTooLong|defineTwice|bodyTwice|jsonResponse|promiseAny|wasm)/;

const withEsbuild = (minify) => (root, outdir) =>
  esbuild.build({
    absWorkingDir: root,
    entryPoints: ['src/main.js'],
    entryNames: minify ? '[name]-[hash]' : '[name]',
    define: { 'process.env.NODE_ENV': '"production"' },
    ...{ bundle: true, format: 'esm', sourcemap: true, logLevel: 'error', minify, outdir },
  });

export const BUNDLERS = {
  plain: withEsbuild(false),
  esbuild: withEsbuild(true),
  vite: (root, outDir) =>
    vite.build({
      root,
      configFile: false,
      logLevel: 'error',
      build: { outDir, assetsDir: '', sourcemap: true, rollupOptions: { input: join(root, 'src/main.js') } },
    }),
  async webpack(context, path) {
    const vendor = { test: /node_modules/, name: 'vendor', chunks: 'all' };
    const stats = await promisify(webpack)({
      context,
      mode: 'production',
      devtool: 'source-map',
      entry: './src/main.js',
      output: { path, filename: '[name].[contenthash:8].js' },
      optimization: { splitChunks: { cacheGroups: { vendor } } },
    });
    if (stats.hasErrors()) throw new Error(stats.toString('errors-only'));
  },
};

/** Each built-in mistake as a function whose name a minifier can take, in an order that depends on the release. */
function slips(release) {
  const names = Object.keys(mistakes).filter((name) => !LEFT_OUT.test(name));
  names.push(...names.splice(0, release * 37));
  const functions = names.map((name) => `const ${name} = ${mistakes[name]};\nkept.push(${name});`);
  const ways = names.map((name) => `  ${name}: [async () => note(await ${name}())],`);
  return [`const kept = (window.kept = []);`, ...functions, 'export const slips = {', ...ways, '};'].join('\n');
}

async function writeSources(root, release) {
  const folder = join(root, 'src');
  await cp(APP, folder, { recursive: true });
  await symlink(NODE_MODULES, join(root, 'node_modules'));
  const [fixtures] = (await readFile(new URL('wordings/mistakes.js', import.meta.url), 'utf8')).split('export const');
  await writeFile(join(folder, 'slips.js'), `import { note } from './support.js';\n${fixtures}${slips(release)}`);
  for (const name of MODULES) {
    const file = join(folder, `${name}.js`);
    const feature = `window.${name}Feature = (plan) => plan.stops.map((stop) => stop.name);\n`.repeat(release * 3);
    const edit = release === 2 ? 'note(window.experiment?.variant);' : '';
    await writeFile(file, feature + (await readFile(file, 'utf8')).replaceAll('// edit', edit));
  }
  const order = [...MODULES.slice(release), ...MODULES.slice(0, release)];
  const imports = [...order, 'run'].map((name) => `import { ${name} } from './${name}.js';\n`).join('');
  const bugs = order.map((name) => `...${name}`).join(', ');
  await writeFile(join(folder, 'main.js'), `${imports}window.runBugs = (seed) => run({ ${bugs} }, seed);\n`);
}

/** Leaves scripts and maps in `folder/BUNDLER/RELEASE`, and returns each build with the addresses of its scripts. */
export async function buildAll(folder) {
  const builds = [];
  for (const [number, release] of RELEASES.entries()) {
    const root = join(folder, 'sources', release);
    await mkdir(root, { recursive: true });
    await writeSources(root, number);
    for (const [bundler, build] of Object.entries(BUNDLERS)) {
      await build(root, join(folder, bundler, release));
      const files = (await readdir(join(folder, bundler, release))).filter((file) => file.endsWith('.js'));
      builds.push({ bundler, release, scripts: files.map((file) => `/${bundler}/${release}/${file}?v=${release}`) });
    }
  }
  return builds;
}
