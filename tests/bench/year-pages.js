// What the team of year.js waits for, in milliseconds.
import assert from 'node:assert/strict';
import { TOKEN } from '../support/collector.js';
import { several } from './load.js';
import { medianMilliseconds } from './measure.js';

const AS_ADMIN = { Authorization: `Bearer ${TOKEN}` };
const FILES = 100;

const latestRelease = async (c) => (await c.ok('GET', 'releases?environment=production')).releases[0].name;

/** A user with errors in the default period, and one for whom the page must widen to all time. */
async function twoUsers(c) {
  const users = {};
  for (let user = 0; user < 200 && Object.keys(users).length < 2; user++) {
    users[(await c.groups(`user=${user}&period=14d&environment=(live)`)).length ? 'recent' : 'past'] ??= user;
  }
  return users;
}

export async function pageTimes(c) {
  const [[{ id }], release, { recent, past }] = [await c.groups('limit=1'), await latestRelease(c), await twoUsers(c)];
  const filters = [`release=${release}`, 'environment=staging', 'browser=Safari', 'page=/seat/hotel', 'tag=plan:club', `user=${recent}`, 'period=24h', 'period=90d', 'period=all', 'sort=count', 'sort=trend'];
  const pages = {
    'default page': '',
    'largest group': `/groups/${id}`,
    search: '?q=voucher',
    'search that finds nothing': '?q=zeppelin',
    'search for an unknown id': '?q=7c1f0e2ab94d4c55a3d2e6f708192a3b',
    'search for an unknown code': '?q=E5003',
    ...Object.fromEntries(filters.map((filter) => [filter, `?${filter}`])),
    'a user not seen in 14 days': `?user=${past}`,
    "a user's reports": `/user?user=${past}`,
    'largest group, all time': `/groups/${id}?period=all`,
    'one tag, all time': '?tag=plan:club&period=all',
    releases: '/releases',
    release: `/release?name=${release}`,
  };
  const times = {};
  for (const [name, page] of Object.entries(pages)) {
    times[name] = await medianMilliseconds(async () => assert.equal((await c.request('GET', `/p/shop${page}`, undefined, AS_ADMIN)).status, 200));
  }
  times["the API's ranking"] = await medianMilliseconds(() => c.groups());
  return times;
}

export async function deployTimes(c) {
  const release = await latestRelease(c);
  // Most of a deploy's files are those of the one before.
  const files = several(FILES, (file) => `static/chunk${file}-3f9a01c7.js`);
  let deploys = 0;
  const upload = async () => {
    deploys++;
    for (const name of files) await c.ok('PUT', `artifacts?release=next-${deploys}&name=${name}`, `start("${name}")`);
  };
  return {
    [`uploading ${FILES} scripts`]: await medianMilliseconds(upload, 3),
    'the gate': await medianMilliseconds(() => c.ok('GET', `gate?name=${release}`)),
  };
}
