// Benchmarks of the collector. Run without arguments for the list.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { TOKEN, afterwards, newDatabase, newSqlite, psql, scratchFolder, startCollector } from '../support/collector.js';
import { startPostgres } from '../support/postgres.js';
import { startBugsink } from './bugsink.js';
import { envelopeUrl, plainRate, prepareLoad } from './load.js';
import { cpuMicroseconds, folderBytes, medianMilliseconds, peakMebibytes } from './measure.js';

const WEEK_SECONDS = 7 * 86_400 - 3600;
const cleanUps = [];
const run = { after: (cleanUp) => cleanUps.push(cleanUp) };
const folder = scratchFolder(run);

const urlFor = (c, form) => (form === 'envelope' ? envelopeUrl(c.project.dsn) : `${c.url}/api/report?key=${c.project.key}`);
const ratio = (value, to) => Number((value / to).toFixed(2));
const totals = (c) => c.ok('GET', 'groups?limit=1');

async function ingest() {
  const rows = {};
  for (const form of ['report', 'envelope']) {
    const [c, send] = [await startCollector(run, { storage: newSqlite(run) }), prepareLoad(folder, { form })];
    const floor = await plainRate(`${c.url}/healthz`);
    const before = cpuMicroseconds(c.process.pid);
    const { taken, refused, rate } = await send(urlFor(c, form));
    assert.ok((await totals(c)).total_reports >= taken && !refused);
    rows[form] = {
      'reports/s': Math.round(rate),
      'of /healthz': ratio(rate, floor),
      'CPU µs': Math.round((cpuMicroseconds(c.process.pid) - before) / taken),
      'disk B': Math.round(folderBytes(c.storage[1]) / taken),
      'peak MiB': peakMebibytes(c.process.pid),
    };
    await c.stop();
  }
  console.table(rows);
}

async function pageTimes(c) {
  const pages = { ranking: '', search: '?q=voucher', group: '/groups/1', 'last day': '?period=24h', 'by users': '?sort=users', 'one browser': '?browser=Safari' };
  const times = {};
  for (const [name, page] of Object.entries(pages)) {
    times[name] = await medianMilliseconds(async () => {
      assert.equal((await c.request('GET', `/p/shop${page}`, undefined, { Authorization: `Bearer ${TOKEN}` })).status, 200);
    });
  }
  times['API ranking'] = await medianMilliseconds(() => c.groups());
  return times;
}

async function scale(...sizes) {
  const [few, many] = [prepareLoad(folder), prepareLoad(folder, { bugs: 10_000 })];
  const [rates, times] = [{}, {}];
  for (const total of sizes.length ? sizes.map(Number) : [1e6, 1e7]) {
    const [empty, c] = [await startCollector(run, { storage: newSqlite(run) }), await startCollector(run, { storage: newSqlite(run) })];
    await many(urlFor(c), { total, batch: 100, history: WEEK_SECONDS, connections: 8, seconds: 7200 });
    const { total_reports, total_groups } = await totals(c);
    const label = `${total_reports} in ${total_groups}`;
    // A restart, so that the peak is that of running at this size and not of filling in large batches.
    await c.stop('SIGTERM');
    await c.start();
    times[`${label}, idle`] = await pageTimes(c);
    const loaded = [];
    for (const send of [few, many]) {
      // The first seconds meet every variant for the first time.
      for (const server of [empty, c]) await send(urlFor(server), { seconds: send === few ? 2 : 15 });
      loaded.push({ before: (await send(urlFor(empty))).rate, after: (await send(urlFor(c))).rate });
    }
    const busy = many(urlFor(c), { seconds: 25 });
    await sleep(1000);
    times[`${label}, under load`] = await pageTimes(c);
    await busy;
    rates[label] = {
      '200 bugs, reports/s': Math.round(loaded[0].after),
      'of a new database': ratio(loaded[0].after, loaded[0].before),
      '10,000 bugs, reports/s': Math.round(loaded[1].after),
      'of a new one': ratio(loaded[1].after, loaded[1].before),
      'peak MiB': peakMebibytes(c.process.pid),
      'disk B': Math.round(folderBytes(c.storage[1]) / (await totals(c)).total_reports),
    };
    await Promise.all([empty.stop(), c.stop()]);
  }
  console.table(rates);
  console.table(times);
}

async function flood() {
  const c = await startCollector(run, { storage: newSqlite(run) });
  const { taken, refused, rate } = await prepareLoad(folder, { novel: true })(urlFor(c), { seconds: 60 });
  const folded = (await c.ok('GET', 'outcomes')).outcomes.find(({ reason }) => reason === 'folded')?.count;
  const groups = (await totals(c)).total_groups;
  console.table([{ taken, refused, 'reports/s': Math.round(rate), groups, folded, 'peak MiB': peakMebibytes(c.process.pid) }]);
}

async function postgres() {
  const [server, send, rows] = [await startPostgres(), prepareLoad(folder), {}];
  afterwards(run, server.remove);
  for (const size of [1, 2]) {
    const url = newDatabase(run, server.url);
    const all = [await startCollector(run, { storage: ['--database-url', url] })];
    if (size > 1) all.push(await startCollector(run, { storage: all[0].storage, project: all[0].project }));
    const backends = psql(url, "SELECT pid FROM pg_stat_activity WHERE application_name = 'vitalfew'").split('\n');
    const logStart = psql(url, 'SELECT pg_current_wal_lsn()');
    const results = await Promise.all(all.map((c) => send(urlFor(c), { connections: 256 / size })));
    const sum = (values) => values.reduce((a, b) => a + b);
    const taken = sum(results.map((result) => result.taken));
    assert.ok((await totals(all[0])).total_reports >= taken);
    rows[`${size} collectors`] = {
      'reports/s': Math.round(sum(results.map(({ rate }) => rate))),
      'collector CPU µs': Math.round(sum(all.map((c) => cpuMicroseconds(c.process.pid))) / taken),
      'database CPU µs': Math.round(sum(backends.map(cpuMicroseconds)) / taken),
      'disk B': Math.round(psql(url, 'SELECT pg_database_size(current_database())') / taken),
      'WAL B': Math.round(psql(url, `SELECT pg_current_wal_lsn() - '${logStart}'`) / taken),
    };
    await Promise.all(all.map((c) => c.stop()));
  }
  console.table(rows);
}

/** Puts one load on a fresh vitalfew, and then on another server. */
async function beside(dsn, connections = 256) {
  const [c, send] = [await startCollector(run, { storage: newSqlite(run) }), prepareLoad(folder, { form: 'envelope' })];
  const ours = await send(urlFor(c, 'envelope'), { connections });
  await c.stop();
  const theirs = await send(envelopeUrl(dsn), { connections });
  const row = ({ rate, refused }) => ({ 'answered/s': Math.round(rate), refused, ratio: ratio(rate, theirs.rate) });
  console.table({ vitalfew: row(ours), [new URL(dsn).host]: row(theirs) });
  return theirs;
}

async function bugsink() {
  const peer = await startBugsink(run, folder);
  const { taken } = await beside(peer.dsn, 64);
  console.log(`Bugsink ${peer.version} had stored ${peer.stored()} of the ${taken} that it answered when the load ended.`);
}

const BENCHMARKS = {
  ingest: [ingest, 'durable ingest, as a share of /healthz'],
  scale: [scale, '[REPORTS…] ingest and pages with 10,000 groups; 1 and 10 million reports by default'],
  flood: [flood, 'every report a new bug'],
  postgres: [postgres, 'one and two collectors on PostgreSQL'],
  beside: [beside, 'DSN [CONNECTIONS] the same load on vitalfew and on a Sentry-compatible server of your own'],
  bugsink: [bugsink, 'the same, on a Bugsink installed from PyPI'],
};

const [name, ...args] = process.argv.slice(2);
try {
  if (BENCHMARKS[name]) await BENCHMARKS[name][0](...args);
  else for (const [known, [, about]] of Object.entries(BENCHMARKS)) console.log(`${known.padEnd(9)} ${about}`);
} finally {
  for (const cleanUp of cleanUps) await cleanUp();
}
