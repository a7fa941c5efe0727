// What the tests read back from a collector.
import { waitFor } from '../support/browser.js';

/** Waits for a group with `words` in its title. Resolves to it, with its latest `report`. */
export async function groupWith(collector, words) {
  const find = async () => (await collector.groups()).find(({ title }) => title.includes(words));
  const { id } = await waitFor(find, `a group about "${words}"`);
  const [{ report }] = (await collector.ok('GET', `groups/${id}/reports`)).reports;
  return { ...(await collector.ok('GET', `groups/${id}`)), report };
}

/** Waits until `count` reports are stored and grouped. */
export async function stored(collector, count) {
  await waitFor(async () => (await collector.ok('GET', 'groups')).total_reports >= count, `${count} reports`);
  await collector.regrouped();
}

/** Waits until `count` items have met with `outcome`. Resolves to their counts by reason. */
export function outcomes(collector, outcome, count) {
  return waitFor(async () => {
    const rows = (await collector.ok('GET', 'outcomes')).outcomes.filter((row) => row.outcome === outcome);
    const isComplete = rows.reduce((sum, row) => sum + row.count, 0) >= count;
    return isComplete && Object.fromEntries(rows.map((row) => [row.reason, row.count]));
  }, `${count} ${outcome} items`);
}

export async function release(collector, name) {
  return (await collector.ok('GET', 'releases')).releases.find((each) => each.name === name);
}

export async function artifacts(collector) {
  return (await collector.ok('GET', 'artifacts')).artifacts;
}
