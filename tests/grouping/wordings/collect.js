// Records how each engine words every mistake, for the grouping crate's tests.
import { mkdir, writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { ENGINES, visit } from '../engines.js';

const FIXTURES = new URL('../../../collector/grouping/tests/fixtures/', import.meta.url);
const PAGE = `<script type="module">
  import { mistakes } from '/mistakes.js';
  const wordings = {};
  for (const [name, mistake] of Object.entries(mistakes)) {
    try { await mistake(); } catch (error) { wordings[name] = [error.name, error.message]; }
  }
  fetch('/done', { method: 'POST', body: JSON.stringify(wordings) });
</script>`;

const rows = {};
for (const engine of ENGINES) {
  const wordings = await visit(engine, PAGE, fileURLToPath(new URL('.', import.meta.url)));
  for (const [mistake, wording] of Object.entries(wordings)) (rows[mistake] ??= { mistake })[engine] = wording;
}
await mkdir(FIXTURES, { recursive: true });
const lines = Object.values(rows).map((row) => `${JSON.stringify(row)}\n`);
await writeFile(new URL('wordings.jsonl', FIXTURES), lines.join(''));
