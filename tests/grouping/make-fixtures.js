// Minifies one small source in two releases with esbuild, for the grouping crate's tests.
import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const folder = fileURLToPath(new URL('../../collector/grouping/tests/fixtures/', import.meta.url));
const first = await readFile(`${folder}seats.ts`, 'utf8');
const second = `export const banner = (page: Document) => page.title;\n${first.replace('// edit', 'console.count("pick");')}`;

for (const [release, contents] of Object.entries({ first, second })) {
  const stdin = { contents, sourcefile: 'src/seats.ts', loader: 'ts', resolveDir: folder };
  await build({
    stdin,
    absWorkingDir: folder,
    outfile: `${release}.min.js`,
    bundle: true,
    format: 'esm',
    minify: true,
    sourcemap: true,
  });
}
