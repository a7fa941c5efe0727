// The SDK's three scripts: the loader for a tag, the loader for npm, and the core's glue.
/** @import { Compiled } from './compile.js' */
import { join } from 'node:path';
import { build } from 'esbuild';
import { SDK } from './paths.js';

/** @param {import('esbuild').BuildOptions} options */
async function bundle(options) {
  const { outputFiles } = await build({ bundle: true, target: 'es2021', absWorkingDir: SDK, ...options, write: false });
  return outputFiles[0].text;
}

/** @param {Compiled} compiled */
export function bundleGlue({ bindings, imports, exports }) {
  const contents = `${bindings.replaceAll(/^export /gm, '')}
    import { connect } from 'bridge';
    const instantiate = async (host, bytes) => {
      const imports = { a: { ${imports.map(([, name, short]) => `${short}: ${name}`)} } };
      const { exports } = (await WebAssembly.instantiate(bytes, imports)).instance;
      __wbg_set_wasm({ ${exports.map(([name, short]) => `${name}: exports.${short}`)} });
      return connect(host, { memory: wasm.memory, run, start });
    };
    export { instantiate as start };`;
  const alias = { bridge: join(SDK, 'js/glue/bridge.js') };
  return bundle({ stdin: { contents, resolveDir: SDK }, alias, format: 'esm', minify: true });
}

/** @param {string} coreName */
export function bundleTag(coreName) {
  const define = { CORE_NAME: JSON.stringify(coreName) };
  return bundle({ entryPoints: ['js/tag.js'], define, format: 'iife', minify: true, banner: { js: '"use strict";' } });
}

/** @param {string} coreName */
export function bundleModule(coreName) {
  const [glue, wasm] = ['js', 'wasm'].map((ending) => `./sdk/${coreName}.${ending}`);
  const define = { GLUE_PATH: JSON.stringify(glue), WASM_PATH: JSON.stringify(wasm) };
  return bundle({ entryPoints: ['js/module.js'], define, external: [glue], format: 'esm' });
}
