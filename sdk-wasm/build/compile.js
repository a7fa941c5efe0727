// Rust to an optimised WebAssembly module and its bindings.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { SDK, TARGET } from './paths.js';

const TRIPLE = 'wasm32-unknown-unknown';
const DEBIAN_PACKAGES = 'rustc-web cargo-web rust-web-src rust-web-llvm lld-22';
const WASM_OPT = fileURLToPath(new URL('bin/wasm-opt', import.meta.resolve('binaryen')));

const FLAGS = [
  '-Ctarget-cpu=mvp',
  '-Ctarget-feature=+bulk-memory,+sign-ext,+nontrapping-fptoint',
  '-Clink-arg=-zstack-size=120000',
  // Literals at low addresses take fewer bytes to name.
  '-Clink-arg=--no-stack-first',
  '-Clink-arg=--global-base=64',
];

/** wasm-opt's passes that rebuild the control flow, and shrink it. */
const RESHAPE = ['--flatten', '--rereloop', '-Oz', '-Oz'];

/**
 * @param {string} command
 * @param {string[]} args
 * @param {Record<string, string>} [env]
 */
const run = (command, args, env) =>
  execFileSync(command, args, {
    cwd: SDK,
    env: { ...process.env, ...env },
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });

/** @param {string} name Of a program in Debian's `<name>-web` package. */
function debianTool(name) {
  try {
    const path = run('dpkg', ['-L', `${name}-web`])
      .split('\n')
      .find((file) => file.endsWith(`bin/${name}`));
    if (path) return path;
  } catch {
    // Explained below.
  }
  throw new Error(`Building the SDK needs Rust's ${TRIPLE} target, or Debian's ${DEBIAN_PACKAGES}.`);
}

/** @returns {string} The module's path. */
function compileRust() {
  const hasTarget = existsSync(run('rustc', ['--print', 'target-libdir', '--target', TRIPLE]).trim());
  const folder = join(TARGET, hasTarget ? 'installed' : 'debian');
  const args = ['build', '--locked', '--release', '-p', 'vitalfew-sdk', '--target', TRIPLE, '--target-dir', folder];
  if (hasTarget) {
    run('cargo', args, { CARGO_ENCODED_RUSTFLAGS: [...FLAGS, `--remap-path-prefix=${homedir()}=`].join('\x1f') });
  } else {
    run(debianTool('cargo'), [...args, '-Zbuild-std=core,alloc'], {
      RUSTC: debianTool('rustc'),
      RUSTC_BOOTSTRAP: '1',
      CARGO_ENCODED_RUSTFLAGS: [...FLAGS, '-Zunstable-options', '-Cpanic=immediate-abort'].join('\x1f'),
    });
  }
  return join(folder, TRIPLE, 'release/vitalfew_sdk.wasm');
}

/**
 * @typedef {object} Compiled
 * @property {Buffer} wasm
 * @property {string} bindings wasm-bindgen's JavaScript.
 * @property {[module: string, name: string, short: string][]} imports
 * @property {[name: string, short: string][]} exports
 */

/** @returns {Compiled} */
export function compile() {
  const folder = join(TARGET, 'bindings');
  run('cargo', [
    'run',
    '--locked',
    '--quiet',
    '--target-dir',
    TARGET,
    '-p',
    'vitalfew-bindgen',
    '--',
    compileRust(),
    folder,
  ]);
  const optimised = join(folder, 'optimised.wasm');
  const shortNames = run(process.execPath, [
    ...[WASM_OPT, join(folder, 'core_bg.wasm'), '-o', optimised],
    ...['--enable-bulk-memory', '--enable-sign-ext', '--enable-nontrapping-float-to-int'],
    // A second round still finds some bytes. Repeated expressions compress better than the locals that would replace them.
    ...['--skip-pass=local-cse', ...RESHAPE, '--gufa', '-Oz', ...RESHAPE],
    ...['--zero-filled-memory', '--strip-debug', '--strip-producers', '--strip-target-features'],
    '--minify-imports-and-exports-and-modules',
  ]);
  return {
    wasm: readFileSync(optimised),
    bindings: readFileSync(join(folder, 'core_bg.js'), 'utf8'),
    ...JSON.parse(shortNames),
  };
}
