// A year of one team: 3,000 releases in three environments, and 2,000 bugs of which 200 are about at any time.
import assert from 'node:assert/strict';
import { waitFor } from '../support/browser.js';
import { daysBehind } from './clock.js';
import { AGENTS, PAGES, TAGS, any, nameOf, random, several } from './load.js';

const DAY = 86_400_000;
const [RELEASES, WEEKS, BUGS, ALIVE, USERS] = [3_000, 52, 2_000, 200, 200_000];
/** The commonest bugs last all year. Each of the others is fixed in its time, and another takes its rank. */
const LASTING = 20;
const GENERATIONS = (BUGS - LASTING) / (ALIVE - LASTING);
const BATCH = 1_000;
/** Ids are forgotten after three weeks, so older reports need none. */
const WEEKS_OF_IDS = 3;

function bugAt(rank, release) {
  if (rank < LASTING) return rank;
  const generation = Math.floor(((release + rank * 37) % RELEASES) / (RELEASES / GENERATIONS));
  return rank + generation * (ALIVE - LASTING);
}

function errorFields(bug, release) {
  const [name, hash] = [nameOf(bug), ((release + 1) * 0x9e3779b1 >>> 0).toString(16).padStart(8, '0')];
  const message = `Cannot read properties of null (reading 'previous${name}')`;
  const frames = several(5, (depth) => `\n    at ${depth ? `step${depth}` : `draw${name}`} (https://trips.example/static/app-${hash}.js:1:${400 * bug + 90_000 * depth + (release % 97)})`);
  return JSON.stringify({ type: 'TypeError', message, stack: `TypeError: ${message}${frames.join('')}`, release: `1.${release}.0` }).slice(1, -1);
}

function* batches(release, reports, age, hasIds) {
  const errors = several(ALIVE, (rank) => errorFields(bugAt(rank, release), release));
  const report = (n) => {
    const error = errors[Math.floor((ALIVE + 1) ** (random(1e6) / 1e6)) - 1];
    const environment = n % 20 > 1 ? 'production' : ['staging', 'development'][n % 20];
    const id = hasIds ? `"id":"${release}-${n}",` : '';
    return `{${id}${error},"timestamp":${1e12 - Math.round(age(n / reports))},"sent_at":${1e12},"environment":"${environment}","user":"${random(USERS)}","tags":${any(TAGS)},"url":"${any(PAGES)}","user_agent":"${any(AGENTS)}"}`;
  };
  for (let from = 0; from < reports; from += BATCH) yield `[${several(Math.min(BATCH, reports - from), (n) => report(from + n))}]`;
}

/** A report can be placed at most a week back, so the collector lives through the year a week at a time. */
export async function fillYear(c, total) {
  for (let week = 0; week < WEEKS; week++) {
    const weeksLeft = WEEKS - 1 - week;
    await c.stop('SIGTERM');
    await Object.assign(c, { env: weeksLeft ? daysBehind(7 * weeksLeft) : {} }).start();
    const [first, end] = [week, week + 1].map((weeks) => Math.floor((weeks * RELEASES) / WEEKS));
    const sending = [];
    for (let release = first; release < end; release++) {
      const age = (part) => 7 * DAY * (1 - (release - first + part) / (end - first));
      for (const batch of batches(release, Math.ceil(total / RELEASES), age, weeksLeft < WEEKS_OF_IDS)) {
        if (sending.length > 2) await sending.shift();
        sending.push(c.post(batch).then(({ status, body }) => assert.equal(status, 202, JSON.stringify(body))));
      }
    }
    await Promise.all(sending);
  }
  // So that the peak of memory is that of running at this size, and not of filling in large batches.
  await c.stop('SIGTERM');
  await c.start();
  // The hourly job runs at the start, and the pages are to be timed on an idle collector.
  const unfiltered = 'SELECT COUNT(*) FROM segments WHERE day < unixepoch() / 86400 AND day NOT IN (SELECT day FROM day_filters)';
  await waitFor(() => c.sql(unfiltered) === '0', 'the hourly job', 120);
}
