// Groups the errors of a real application, built by real bundlers and run in every installed engine.
import assert from 'node:assert/strict';
import { cp, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { startCollector } from '../support/collector.js';
import { BUNDLERS } from './build.js';
import { record } from './record.js';
import { dryRun, tally } from './vitalfew.js';

const LEAST_F1 = { text: 0.98, scripts: 0.99, maps: 0.99 };

let folder;
let recorded;

before(async () => {
  folder = await mkdtemp(join(tmpdir(), 'vitalfew-grouping-'));
  recorded = await record(folder);
});

after(() => rm(folder, { recursive: true, force: true }));

/** B-cubed F1: for each report, how much of its group is its bug, and how much of its bug is in its group. */
function score(groups, bugs) {
  const pairs = groups.map((group, index) => `${group} ${bugs[index]}`);
  const shared = tally(pairs);
  const [precision, recall] = [groups, bugs].map((labels) => {
    const sizes = tally(labels);
    return labels.reduce((sum, label, index) => sum + shared.get(pairs[index]) / sizes.get(label), 0) / labels.length;
  });
  return (2 * precision * recall) / (precision + recall);
}

const withoutAnswers = (reports) => reports.map((report) => ({ ...report, bug: undefined, bundler: undefined }));

async function flagsFor(evidence, bundler) {
  if (evidence === 'text') return [];
  const artifacts = join(folder, evidence, bundler);
  const filter = (file) => evidence === 'maps' || !file.endsWith('.map');
  await cp(join(folder, bundler), artifacts, { recursive: true, filter });
  return ['--artifacts', artifacts];
}

for (const [evidence, least] of Object.entries(LEAST_F1)) {
  for (const bundler of Object.keys(BUNDLERS)) {
    test(`one bug is one group, from the ${evidence} of the ${bundler} build`, async (t) => {
      const bugs = recorded[bundler].map(({ bug }) => bug);
      const groups = dryRun(withoutAnswers(recorded[bundler]), ...(await flagsFor(evidence, bundler)));
      const f1 = score(groups, bugs);
      t.diagnostic(
        `F1 ${f1.toFixed(3)}: ${tally(groups).size} groups, ${tally(bugs).size} bugs, ${bugs.length} reports`,
      );
      assert.ok(tally(bugs).size > 180, 'the application threw too few errors');
      assert.ok(f1 >= least, `F1 is ${f1}`);
    });
  }
}

test('the server, which sees reports a few at a time, ends with the groups of `vitalfew group`', async (t) => {
  // Counts that differ from report to report make each group's total depend on exactly which reports it has.
  const reports = withoutAnswers(recorded.vite).map((report, index) => ({
    ...report,
    count: 1 + ((index * 37) % 101),
  }));
  const collector = await startCollector(t);
  for (let sent = 0; sent < reports.length; sent += 50) await collector.report(...reports.slice(sent, sent + 50));

  const served = (await collector.groups('limit=1000')).map(({ count }) => count);
  const totals = new Map();
  dryRun(reports).forEach((group, index) => totals.set(group, (totals.get(group) ?? 0) + reports[index].count));
  assert.deepEqual(
    served,
    [...totals.values()].sort((a, b) => b - a),
  );
});
