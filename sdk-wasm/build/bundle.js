// The SDK's scripts: the snippet, the loader for a tag, the loader for npm, and the core's glue.
/** @import { Compiled } from './compile.js' */
import { join } from 'node:path';
import { build } from 'esbuild';
import { minify } from 'terser';
import { SDK } from './paths.js';

/** Properties that only the loader and the glue know. Both get the same short names. */
const PRIVATE =
  `base busy core dispatch endpoint escaping exact fallBack guard ignored later listen muted newId options see sighting site
  thrown unsent`.split(/\s+/);
const SHORT_NAMES = {
  mangleProps: new RegExp(`^(${PRIVATE.join('|')})$`),
  mangleCache: Object.fromEntries(PRIVATE.map((name, index) => [name, 'etnrsoilcudfhgmpvwyb'[index]])),
};

/** A source map that has developer tools pass over a script's frames, so that the console names the page's own line. */
export const IGNORING_MAP = JSON.stringify({ version: 3, sources: ['vitalfew'], mappings: 'AAAA', ignoreList: [0] });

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
  // Only for the core's module. Sites name the snippet by its hash in their policies, so its bytes should stay.
  const forModule = module && { inline: /** @type {const} */ (1), hoist_funs: true };
  const compress = { passes: 3, unsafe_arrows: true, ...forModule };
  return (await minify(code, { ecma: 2020, module, compress })).code ?? '';
}

/**
 * wasm-bindgen's bindings, fitted to the short names that wasm-opt has given to the module's imports and exports.
 * The imported functions are listed in the module's order, so that the script holds no names for them.
 * @param {Compiled} compiled
 */
function fitBindings({ wasm, bindings, imports, exports }) {
  const shortExports = new Map(exports);
  const statements = bindings
    .replaceAll(/\bwasm\.(\w+)/g, (_, name) => `wasm.${shortExports.get(name)}`)
    .split(/^(?:export )?(?=function |const |let )/m);
  const functions = WebAssembly.Module.imports(new WebAssembly.Module(new Uint8Array(wasm))).map((wanted) => {
    const [, name] = imports.find(([, , short]) => short === wanted.name) ?? [];
    const definition = statements.find((statement) => statement.startsWith(`function ${name}(`));
    if (!definition) throw new Error(`wasm-bindgen's bindings lack the import ${name}`);
    return definition.replace(` ${name}`, '');
  });
  return `${statements.join('')}\nconst functions = [${functions}];`;
}

/** @param {Compiled} compiled */
export async function bundleGlue(compiled) {
  const contents = `${fitBindings(compiled)}
    import { connect } from './bridge.js';
    const instantiate = async (host, module, breadcrumbs, held) => {
      const a = Object.fromEntries(WebAssembly.Module.imports(module).map(({ name }, index) => [name, functions[index]]));
      wasm = (await WebAssembly.instantiate(module, { a })).exports;
      connect(start, host, breadcrumbs, held);
    };
    export { instantiate as start };`;
  // The core's callbacks live as long as the page, so wasm-bindgen need not watch for their end.
  const define = { FinalizationRegistry: 'undefined' };
  const stdin = { contents, resolveDir: join(SDK, 'js/glue') };
  return minified(await bundle({ stdin, define, format: 'esm' }), true);
}

/**
 * @param {import('esbuild').BuildOptions} options
 * @param {string} map The address of `IGNORING_MAP`.
 */
async function classicScript(options, map) {
  // Strict, so that wrappers pass `this` on as it is.
  const code = await bundle({ ...options, format: 'iife', banner: { js: '"use strict";' } });
  return `${await minified(code, false)}\n//# sourceMappingURL=${map}`;
}

/** @param {string} coreName */
export function bundleTag(coreName) {
  const define = { CORE_NAME: JSON.stringify(coreName) };
  return classicScript({ entryPoints: ['js/tag.js'], define, minifySyntax: true }, 'sdk/ignored.map');
}

/** The collector fills in the two placeholders. */
export async function bundleSnippet() {
  // It may be pasted into a template literal.
  const options = { entryPoints: ['js/snippet.js'], supported: { 'template-literal': false } };
  return `<script data-url="{{url}}" data-key="{{key}}">${await classicScript(options, `data:,${IGNORING_MAP}`)}</script>`;
}

/** @param {string} coreName */
export function bundleModule(coreName) {
  const [glue, wasm] = ['js', 'wasm'].map((ending) => `./sdk/${coreName}.${ending}`);
  const define = { GLUE_PATH: JSON.stringify(glue), WASM_PATH: JSON.stringify(wasm) };
  return bundle({ entryPoints: ['js/module.js'], define, external: [glue, './sdk/inlined.js'], format: 'esm' });
}
