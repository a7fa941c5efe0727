import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { ROOT, bug, newSqlite, newStorage, startCollector, vitalfew } from '../support/collector.js';

const OPENERS = {
  sql(t, file) {
    const storage = newSqlite(t);
    mkdirSync(storage[1]);
    execFileSync('sqlite3', [join(storage[1], 'vitalfew.db')], { input: readFileSync(file) });
    return storage;
  },
  async jsonl(t, file) {
    const storage = newStorage(t);
    assert.equal((await vitalfew(['import', file, ...storage])).stderr, '');
    return storage;
  },
};

const formats = readdirSync(join(ROOT, 'collector/store/migrations')).map((name) => parseInt(name, 10));

for (const name of formats.flatMap((format) => [`${format}.sql`, `${format}.jsonl`])) {
  test(`the recorded ${name} opens whole`, async (t) => {
    const storage = await OPENERS[name.split('.')[1]](t, join(ROOT, 'tests/formats', name));
    const c = await startCollector(t, { storage, project: null, flags: ['--retention-days', '0'] });
    c.project = await c.ok('GET', '/projects/shop');
    await c.report(bug('cart', { release: '1.1' }));
    assert.deepEqual(
      (await c.groups('status=all')).map(({ id, count, status }) => `#${id} ${count} ${status}`),
      ['#1 9 open', '#2 5 open', '#4 1 resolved', '#5 1 open'],
    );
    assert.equal((await c.ok('GET', 'groups/3')).id, 2);
    assert.equal((await c.ok('GET', 'groups/1')).frames[0].function, 'basketTotal');
    assert.deepEqual((await c.groups('tag=plan:pró')).map(({ count, users }) => [count, users]), [[9, 1]]);
    assert.deepEqual((await c.ok('GET', 'user-reports?user=7')).reports[0].report.tags, { plan: 'pró' });
    assert.equal((await c.ok('GET', 'groups/1/activity')).activity[0].text, 'Seen.');
    assert.equal((await c.ok('GET', 'release?name=1.0')).release.errored_visits, 1);
  });
}
