// Runs the binary under test.
import { execFileSync } from 'node:child_process';
import { BINARY } from '../support/collector.js';

export const asLines = (reports) => reports.map((report) => `${JSON.stringify(report)}\n`).join('');

/** The group that `vitalfew group` puts each report in. */
export function dryRun(reports, ...flags) {
  const output = execFileSync(BINARY, ['group', ...flags, '-'], { input: asLines(reports), maxBuffer: 1 << 30 });
  return String(output)
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line).group);
}

export function tally(values) {
  const counts = new Map();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return counts;
}
