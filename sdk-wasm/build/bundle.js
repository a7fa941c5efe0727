// The SDK's three scripts: the loader for a tag, the loader for npm, and the core's glue.
/** @import { Compiled } from './compile.js' */
import { join } from 'node:path';
import { build } from 'esbuild';
import { minify } from 'terser';
import { SDK } from './paths.js';

/** Properties that neither the page nor the Rust code reads. All three scripts get the same short names. */
const PRIVATE = ['escaping', 'exact', 'fallBack', 'muted', 'sighting', 'site', 'thrown'];
const SHORT_NAMES = {
  mangleProps: new RegExp(`^(${PRIVATE.join('|')})$`),
  mangleCache: Object.fromEntries(PRIVATE.map((name, index) => [name, 'etnrsoa'[index]])),
};

/** @param {import('esbuild').BuildOptions} options */
async function bundle(options) {
  const { outputFiles } = await build({
    bundle: true,
    target: 'es2021',
    absWorkingDir: SDK,
    ...SHORT_NAMES,
    ...options,
    write: false,
  });
  return outputFiles[0].text;
}

/**
 * Terser's output is a few percent smaller than esbuild's, which the loader's budget needs.
 * @param {string} code
 * @param {boolean} module
 */
async function minified(code, module) {
  const compress = { passes: 3, unsafe_arrows: true };
  return (await minify(code, { ecma: 2020, module, compress })).code ?? '';
}

/** @param {Compiled} compiled */
export async function bundleGlue({ bindings, imports, exports }) {
  // Each import is defined in place under its short name, so that no second list of them is shipped.
  const shortNames = new Map(imports.map(([, name, short]) => [name, short]));
  const inPlace = bindings.replaceAll(/^export function (\w+)/gm, (_, name) =>
    shortNames.has(name) ? `;imports.${shortNames.get(name)} = function` : `;function ${name}`,
  );
  const contents = `const imports = {};
    ${inPlace.replaceAll(/^(?=(let|const|function) )/gm, ';')}
    import { connect } from './bridge.js';
    const instantiate = async (host, response, breadcrumbs, held) => {
      const { exports } = (await WebAssembly.instantiate(await response.arrayBuffer(), { a: imports })).instance;
      __wbg_set_wasm({ ${exports.map(([name, short]) => `${name}: exports.${short}`)} });
      connect({ memory: wasm.memory, run, start }, host, breadcrumbs, held);
    };
    export { instantiate as start };`;
  return minified(await bundle({ stdin: { contents, resolveDir: join(SDK, 'js/glue') }, format: 'esm' }), true);
}

/** @param {string} coreName */
export async function bundleTag(coreName) {
  const define = { CORE_NAME: JSON.stringify(coreName) };
  // Strict, so that wrappers pass `this` on as it is.
  const banner = { js: '"use strict";' };
  return minified(await bundle({ entryPoints: ['js/tag.js'], define, format: 'iife', banner }), false);
}

/** @param {string} coreName */
export function bundleModule(coreName) {
  const [glue, wasm] = ['js', 'wasm'].map((ending) => `./sdk/${coreName}.${ending}`);
  const define = { GLUE_PATH: JSON.stringify(glue), WASM_PATH: JSON.stringify(wasm) };
  return bundle({ entryPoints: ['js/module.js'], define, external: [glue], format: 'esm' });
}
