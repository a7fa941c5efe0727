// Databases and exports that released versions made. tests/formats/record.js says what is in them.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gunzipSync } from 'node:zlib';
import { RECURRING, readHistory } from '../formats/history.js';
import { waitFor } from '../support/browser.js';
import { POSTGRES, ROOT, bug, newDatabase, newSqlite, newStorage, startCollector, vitalfew } from '../support/collector.js';
import { webhookReceiver } from '../support/receivers.js';

const FOLDER = join(ROOT, 'tests/formats');
const FLAGS = ['--retention-days', '0', '--allow-private', '127.0.0.1', '--alert-interval', '1'];

const OPENERS = {
  sql(t, input) {
    const storage = newSqlite(t);
    mkdirSync(storage[1]);
    execFileSync('sqlite3', [join(storage[1], 'vitalfew.db')], { input });
    return storage;
  },
  pgsql(t, input) {
    const url = newDatabase(t);
    execFileSync('psql', ['-Xq', '-v', 'ON_ERROR_STOP=1', url], { input });
    return ['--database-url', url];
  },
  async jsonl(t, input) {
    const storage = newStorage(t);
    assert.doesNotMatch((await vitalfew(['import', '-', ...storage], { input })).stderr, /nothing was imported/);
    return storage;
  },
};

const read = (name) => (name.endsWith('.gz') ? gunzipSync : Buffer.from)(readFileSync(join(FOLDER, name)));

/** Ids are forgotten after some weeks, so those of a dump or an export are moved from the week of `today` to this one. */
function withRecentIds(recorded, today) {
  const days = 7 * Math.floor((Date.now() - Date.parse(today)) / (7 * 86_400_000));
  const later = (day) => Number(day) + days;
  const moved = recorded
    .toString('latin1')
    .replace(/(?<="table":"report_ids","row":\{"day":|report_ids_)\d+/g, later)
    .replace(/(?<=report_ids_\d+ FOR VALUES ).*/g, (bounds) => bounds.replace(/\d+/g, later))
    .replace(/^COPY public\.report_ids.*\n[\d\s-]*/gm, (rows) => rows.replace(/\d+$/gm, later));
  return Buffer.from(moved, 'latin1');
}

async function open(t, name, content = read(name)) {
  const c = await startCollector(t, { storage: await OPENERS[name.split('.')[1]](t, content), project: null, flags: FLAGS });
  c.project = await c.ok('GET', '/projects/shop');
  return c;
}

/** Keeps only the fields that `model` has, since later versions add others. */
function like(model, value) {
  if (Array.isArray(model)) return value.map((item, index) => like(model[index], item));
  if (!model || typeof model !== 'object' || !value) return value;
  return Object.fromEntries(Object.keys(model).map((name) => [name, like(model[name], value[name])]));
}

for (const name of ['1.sql', '1.jsonl']) {
  test(`the recorded ${name} opens whole`, async (t) => {
    const c = await open(t, name);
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

const formats = new Set(readdirSync(join(ROOT, 'collector/store/migrations')).map((name) => parseInt(name, 10)));

for (const [format, kind] of [...formats].flatMap((format) => [POSTGRES ? 'pgsql' : 'sql', 'jsonl'].map((kind) => [format, kind]))) {
  test(`a history in format ${format}, as ${kind}, reads as it did, and its bugs keep their groups`, async (t) => {
    const then = JSON.parse(read(`${format}-history.json.gz`))[kind === 'pgsql' ? 'postgres' : 'sqlite'];
    const name = `${format}-history.${kind}.gz`;
    const [c, receiver] = [await open(t, name, withRecentIds(read(name), then.today)), await webhookReceiver(t)];
    await c.regrouped();
    assert.deepEqual(like(then.shown, await readHistory(c, then.today)), then.shown);

    await c.ok('POST', 'channels', { kind: 'webhook', target: receiver.url, events: ['new'] });
    const before = await c.groups('status=all');
    for (const send of Object.values(RECURRING)) await send(c, 9);
    await c.regrouped();
    const after = new Map((await c.groups('status=all')).map((group) => [group.id, group]));
    assert.deepEqual([...after.keys()].sort(), before.map(({ id }) => id).sort());
    const outcomes = before.filter(({ id, count }) => after.get(id).count > count).map(({ id, status }) => `${status} → ${after.get(id).status}`);
    assert.deepEqual(outcomes.sort(), [...Array(5).fill('ignored → ignored'), 'open → open', 'resolved → open', 'resolved → resolved', 'snoozed → snoozed']);

    await c.report(bug('unheard'));
    const { body } = await waitFor(() => receiver.received[0]);
    assert.deepEqual(body.alerts.map(({ title }) => title), ['Error: unheard broke']);
  });
}
