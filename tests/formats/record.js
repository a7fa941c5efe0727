// Records a SQLite database and an export in the current format, which every later version must open.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { bug, newSqlite, startCollector } from '../support/collector.js';
import { fill } from '../support/sample.js';

await test('recording', async (t) => {
  const c = await startCollector(t, { storage: newSqlite(t) });
  await fill(c);
  // Killed before its roll-up, so that a pending row is recorded too.
  await c.report(bug('pending'));
  await c.stop();
  c.sql('DELETE FROM passes; DELETE FROM salts');
  const format = c.sql('SELECT MAX(version) FROM migrations');
  const save = (ending, content) => writeFileSync(new URL(`${format}.${ending}`, import.meta.url), content, { flag: 'wx' });
  save('sql', execFileSync('sqlite3', [join(c.storage[1], 'vitalfew.db'), '.dump']));
  save('jsonl', (await c.run('export', '-')).stdout);
});
