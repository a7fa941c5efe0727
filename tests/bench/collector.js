// Benchmarks of the collector. Run without arguments for the list.
import assert from 'node:assert/strict';
import { waitFor } from '../support/browser.js';
import { afterwards, newDatabase, newSqlite, psql, scratchFolder, startCollector } from '../support/collector.js';
import { startPostgres } from '../support/postgres.js';
import { startBugsink } from './bugsink.js';
import { daysBehind } from './clock.js';
import { envelopeUrl, everyVariant, plainRate, prepareLoad, several } from './load.js';
import { cpuMicroseconds, folderBytes, peakMebibytes } from './measure.js';
import { fillYear } from './year.js';
import { deployTimes, pageTimes } from './year-pages.js';

const cleanUps = [];
const run = { after: (cleanUp) => cleanUps.push(cleanUp) };
const folder = scratchFolder(run);

const urlFor = (c, form) => (form === 'envelope' ? envelopeUrl(c.project.dsn) : `${c.url}/api/report?key=${c.project.key}`);
const ratio = (value, to) => Number((value / to).toFixed(2));
const totals = (c) => c.ok('GET', 'groups?limit=1');

async function ingest() {
  const rows = {};
  const loads = { varied: { varied: true }, uniform: {}, 'varied envelopes': { form: 'envelope', varied: true } };
  for (const [name, { form, ...load }] of Object.entries(loads)) {
    const [c, send] = [await startCollector(run, { storage: newSqlite(run) }), prepareLoad(folder, { form, ...load })];
    const floor = await plainRate(`${c.url}/healthz`);
    const before = cpuMicroseconds(c.process.pid);
    const { taken, refused, rate } = await send(urlFor(c, form));
    assert.ok((await totals(c)).total_reports >= taken && !refused);
    rows[name] = {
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

/** The rates of several collectors under one load, in turns, after they have met its variants. */
async function inTurns(send, collectors) {
  const [turns, rates] = [5, collectors.map(() => 0)];
  for (const c of collectors) await send(urlFor(c), { seconds: 2 });
  for (let turn = 0; turn < turns; turn++) {
    for (const [index, c] of collectors.entries()) rates[index] += (await send(urlFor(c), { seconds: 4 })).rate / turns;
  }
  return rates;
}

async function year(reports = 1e7) {
  const c = await startCollector(run, { storage: newSqlite(run), flags: ['--retention-days', '0', '--disk-budget-mb', '0'] });
  await fillYear(c, Number(reports));
  const { total_reports, total_groups } = await totals(c);
  console.table([{ reports: total_reports, groups: total_groups, variants: Number(c.sql('SELECT COUNT(*) FROM variants')) }]);
  console.table(await pageTimes(c));
  console.table(await deployTimes(c));
  const [before, after] = await inTurns(prepareLoad(folder, { varied: true }), [await startCollector(run, { storage: newSqlite(run) }), c]);
  console.table([{ 'reports/s': Math.round(after), 'of a new database': ratio(after, before), 'peak MiB': peakMebibytes(c.process.pid) }]);
}

async function projects() {
  const [one, many] = [await startCollector(run, { storage: newSqlite(run) }), await startCollector(run, { storage: newSqlite(run) })];
  const paths = [];
  while (paths.length < 200) paths.push(`/api/report?key=${(await many.ok('POST', '/projects', { name: `Site ${paths.length}` })).key}`);
  const [batch, started] = [everyVariant(), performance.now()];
  // Four at a time, so that the queue sheds none.
  const left = [...paths];
  await Promise.all(several(4, async () => {
    while (left.length) assert.equal((await many.request('POST', left.pop(), batch)).status, 202);
  }));
  console.table([{ 'new variants/s': Math.round((600_000 * paths.length) / (performance.now() - started)) }]);
  await one.post(batch);
  const rows = {};
  for (const [name, c, load] of [['1 project', one, {}], ['200 projects', many, { paths }]]) {
    // Longer than a roll-up may wait, so that counting is part of the figure.
    const { rate, refused } = await prepareLoad(folder, { varied: true, ...load })(urlFor(c), { seconds: c === one ? 20 : 90 });
    const ended = performance.now();
    await waitFor(() => c.sql('SELECT COUNT(*) FROM pending') === '0', 'the roll-ups', 120);
    rows[name] = {
      'reports/s': Math.round(rate),
      ratio: ratio(rate, rows['1 project']?.['reports/s'] ?? rate),
      refused,
      'all counted after s': ratio(performance.now() - ended, 1000),
      'peak MiB': peakMebibytes(c.process.pid),
    };
  }
  console.table(rows);
}

async function flood() {
  const c = await startCollector(run, { storage: newSqlite(run) });
  const { taken, refused, rate } = await prepareLoad(folder, { novel: true })(urlFor(c), { seconds: 60 });
  const folded = (await c.ok('GET', 'outcomes')).outcomes.find(({ reason }) => reason === 'folded')?.count;
  const groups = (await totals(c)).total_groups;
  console.table([{ taken, refused, 'reports/s': Math.round(rate), groups, folded, 'peak MiB': peakMebibytes(c.process.pid) }]);
}

async function postgres() {
  const [server, send, rows] = [await startPostgres(), prepareLoad(folder, { varied: true }), {}];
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

async function expiry() {
  const [server, send] = [await startPostgres(), prepareLoad(folder, { varied: true })];
  afterwards(run, server.remove);
  const c = await startCollector(run, { storage: ['--database-url', newDatabase(run, server.url)] });
  const restart = async (env, days) => {
    await c.stop('SIGTERM');
    await Object.assign(c, { env, flags: ['--retention-days', days] }).start();
  };
  let old = 0;
  for (const days of [102, 101, 100]) {
    await restart(daysBehind(days), '0');
    old += (await send(urlFor(c), { seconds: 15 })).taken;
  }
  const rows = {};
  // Pruning begins as the collector starts.
  for (const [name, days] of [['kept', '0'], ['expiring', '90']]) {
    await restart({}, days);
    const { rate } = await send(urlFor(c), { seconds: 10 });
    const left = Number(c.sql(`SELECT COALESCE(SUM(kept), 0) FROM segments WHERE day < ${Math.floor(Date.now() / 86_400_000) - 90}`));
    rows[name] = { 'old reports before': old, after: left, 'reports/s': Math.round(rate), ratio: ratio(rate, rows.kept?.['reports/s'] ?? rate) };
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
  year: [year, '[REPORTS] pages and ingest after a year of one team; 10 million reports by default'],
  projects: [projects, '200 projects sending at once'],
  flood: [flood, 'every report a new bug'],
  postgres: [postgres, 'one and two collectors on PostgreSQL'],
  expiry: [expiry, 'ingest on PostgreSQL while old reports expire'],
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
