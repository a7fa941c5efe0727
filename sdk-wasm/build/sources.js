import { createHash } from 'node:crypto';
import { readFileSync, readdirSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { SDK } from './paths.js';

const FILES = ['Cargo.toml', 'Cargo.lock', 'bindgen/Cargo.toml'];
const FOLDERS = ['bindgen/src', 'build', 'js', 'src'];

/** The SHA-256 of everything that `dist/` is built from. */
export function hashOfSources() {
  const listed = FOLDERS.flatMap((folder) =>
    readdirSync(join(SDK, folder), { recursive: true }).map((file) => `${folder}/${file}`.replaceAll(sep, '/')),
  );
  const hash = createHash('sha256');
  for (const file of [...FILES, ...listed].sort().filter((file) => statSync(join(SDK, file)).isFile())) {
    hash.update(`${file}\0${readFileSync(join(SDK, file), 'utf8').replaceAll('\r\n', '\n')}\0`);
  }
  return hash.digest('hex');
}
