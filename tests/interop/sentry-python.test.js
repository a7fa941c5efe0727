// What sentry-sdk sends from Python.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { test } from 'node:test';
import { ROOT, scratchFolder, startCollector } from '../support/collector.js';
import { groupWith, release, stored } from './readings.js';
import { run } from './tools.js';

const VERSIONS = ['2.78.0', '3.1.0'];

/** The path of a Python that has this version of the SDK. It is installed on first use. */
function pythonWith(version) {
  const environment = join(ROOT, `target/sentry-sdk-${version}`);
  const python = join(environment, 'bin/python');
  if (spawnSync(python, ['-c', 'import sentry_sdk']).status !== 0) {
    execFileSync('python3', ['-m', 'venv', environment]);
    execFileSync(python, ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', `sentry-sdk==${version}`]);
  }
  return python;
}

for (const version of VERSIONS) test(`a job with sentry-sdk ${version}`, (t) => checkJob(t, pythonWith(version)));

async function checkJob(t, python) {
  const collector = await startCollector(t);
  const job = [join(ROOT, 'tests/interop/servers/billing.py'), collector.project.dsn];
  assert.match((await run(python, job, scratchFolder(t))).output, /ZeroDivisionError/);
  await stored(collector, 9);

  await t.test('has one group for each bug, whatever its data', async () => {
    const groups = (await collector.groups()).map(({ title, count }) => `${count} ${title.split(/:| to /)[0]}`);
    assert.deepEqual(groups.sort(), [
      '1 KeyError',
      '1 LookupError',
      '1 RuntimeError',
      '1 ValueError',
      '1 ZeroDivisionError',
      '2 KeyError',
      '2 No reminder went',
    ]);
  });

  await t.test('shows its source and cause, and asks for no source map', async () => {
    const { frames, causes, notes, report } = await groupWith(collector, 'The invoice is unreadable');
    assert.deepEqual([frames[0].file, frames[0].function], ['billing.py', 'read_amount']);
    assert.match(frames[0].source.line, /raise RuntimeError/);
    assert.deepEqual([causes[0].type, causes[0].frames[0].source.line.trim()], ['ValueError', 'return int(text)']);
    assert.deepEqual([report.user.id, report.tags.queue, report.breadcrumbs[0].message], ['7', 'nightly', 'started']);
    assert.deepEqual(notes, []);
  });

  await t.test('is blamed for what the standard library raises', async () => {
    const { culprit, frames } = await groupWith(collector, 'ValueError');
    assert.match(culprit, /read_port/);
    assert.equal(frames[0].in_app, false);
  });

  await t.test("keeps the error of a crawler's request, and counts the request as a visit", async () => {
    const { url, contexts } = (await groupWith(collector, 'LookupError')).report;
    assert.deepEqual([url, contexts['request.user_agent']], ['https://shop.example/invoices/7', 'Googlebot/2.1']);
    const { visits, errored_visits } = await release(collector, 'billing@3');
    assert.deepEqual([visits, errored_visits], [1, 1]);
  });
}
