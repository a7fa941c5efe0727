// Expiry by partitions, and a restore under a running collector.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { after, test } from 'node:test';
import { waitFor } from '../support/browser.js';
import { bug, newDatabase, psql, startCollector, vitalfew } from '../support/collector.js';
import { startPostgres } from '../support/postgres.js';

const postgres = await startPostgres();
after(postgres.remove);

const onPostgres = (t) => ['--database-url', newDatabase(t, postgres.url)];
const partitions = ([, url]) => Number(psql(url, "SELECT COUNT(*) FROM pg_inherits WHERE inhparent IN ('batches'::regclass, 'report_ids'::regclass)"));

test('old reports and ids go with their partitions, and an id is known across partitions until then', async (t) => {
  const first = await startCollector(t, { storage: onPostgres(t) });
  for (const id of ['old', 'recent']) await first.report(bug('cart', { id }));
  await first.groups();
  // By way of an export, the first report becomes 40 days old and the second 8.
  const [oldId] = first.sql('SELECT hash FROM report_ids ORDER BY ctid').split('\n');
  const aged = (await first.run('export', '-')).stdout.trim().split('\n').map((line) => {
    const { table, row } = JSON.parse(line);
    if (!['batches', 'batch_index', 'report_ids'].includes(table)) return line;
    const isOld = table === 'report_ids' ? line.includes(oldId) : row.id === Number(first.sql('SELECT MIN(id) FROM batches'));
    return line.replace(`"day":${row.day}`, `"day":${row.day - (isOld ? 40 : 8)}`);
  });
  const storage = onPostgres(t);
  assert.equal((await vitalfew(['import', '-', ...storage], { input: aged.join('\n') })).code, 0);
  const before = partitions(storage);

  const c = await startCollector(t, { storage, project: first.project, flags: ['--retention-days', '30'] });
  await waitFor(() => partitions(storage) === before - 2);
  assert.deepEqual((await c.ok('GET', 'groups/1/reports')).reports.map(({ report }) => report.id), ['recent']);
  const { stored, duplicates } = await c.report(bug('cart', { id: 'old' }), bug('cart', { id: 'recent' }));
  assert.deepEqual([stored, duplicates, await c.counts()], [1, 1, { 'Error: cart broke': 3 }]);
});

test('after a backup is restored under a running collector, a bug that it lacks is ranked when it comes again', async (t) => {
  const c = await startCollector(t, { storage: onPostgres(t) });
  await c.report(bug('cart'));
  const backup = execFileSync('pg_dump', [c.storage[1]]);
  await c.report(bug('login'));
  await c.groups();
  execFileSync('psql', ['-Xq', '--single-transaction', '-v', 'ON_ERROR_STOP=1', c.storage[1]], {
    // In a deadlock with one of the collector's jobs, the job must be the one to give way.
    input: `SET client_min_messages = warning; SET deadlock_timeout = '1min'; DROP SCHEMA public CASCADE; CREATE SCHEMA public;\n${backup}`,
  });
  await waitFor(async () => (await c.post(bug('login', { id: 'again' }))).status === 202);
  assert.deepEqual(await c.counts(), { 'Error: cart broke': 1, 'Error: login broke': 1 });
});
