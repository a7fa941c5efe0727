// What @sentry/node sends.
import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { ROOT, scratchFolder, startCollector } from '../support/collector.js';
import { groupWith, release, stored } from './readings.js';
import { run } from './tools.js';

const JOB = readFileSync(join(ROOT, 'tests/interop/servers/orders.js'), 'utf8');

test('a Node job in two deploys', async (t) => {
  const [collector, folder] = [await startCollector(t), scratchFolder(t)];
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  for (const [number, deploy] of ['20260101', '20260202'].entries()) {
    const script = join(folder, 'releases', deploy, 'orders.mjs');
    mkdirSync(join(script, '..'), { recursive: true });
    writeFileSync(script, '\n'.repeat(9 * number) + JOB);
    const { output } = await run(process.execPath, [script, collector.project.dsn, deploy], folder);
    assert.match(output, /The batch was refused/);
  }
  await stored(collector, 8);

  await t.test('has one group for each bug, though two share a message', async () => {
    const groups = (await collector.groups()).map(({ culprit, count }) => `${count} ${/\w+/.exec(culprit)}`);
    assert.deepEqual(groups.sort(), ['2 closeBatch', '2 loadLabel', '2 shippingCost', '2 taxRate']);
  });

  await t.test('shows its source and the members of an AggregateError, and asks for no source map', async () => {
    const { frames, causes, notes, report } = await groupWith(collector, 'AggregateError: The batch was refused');
    assert.match(frames[0].source.line, /throw new AggregateError/);
    assert.deepEqual(
      causes.map(({ message }) => message),
      ['Too heavy', 'No carrier'],
    );
    assert.deepEqual([report.user.id, report.contexts['runtime.name']], ['ada', 'node']);
    assert.deepEqual(notes, []);
  });

  await t.test('counts each process as one visit with an error', async () => {
    const { visits, errored_visits } = await release(collector, '20260202');
    assert.deepEqual([visits, errored_visits], [1, 1]);
  });
});
