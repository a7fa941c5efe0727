// An installation with some of everything, and what it shows, for tests that copy one.
import assert from 'node:assert/strict';
import { build } from './bundle.js';
import { bug } from './collector.js';

export async function fill(c) {
  const { map, basket } = build({ url: 'https://shop.example/app.js', release: '1.0' });
  await c.ok('PUT', 'artifacts?name=app.js.map&release=1.0', map);
  await c.report({ ...basket, id: 'first', count: 9, user: 7, tags: { plan: 'pró' }, visit: 'v' });
  await c.report(bug('cart', { release: '1.1', count: 3 }), bug('login'), bug('menu'));
  await c.request('POST', `/api/visit?key=${c.project.key}`, { id: 'v', release: '1.0' });
  await c.ok('POST', 'groups/2/merge', { groups: [3] });
  await c.ok('PATCH', 'groups/4', { status: 'resolved' });
  await c.ok('POST', 'groups/1/comments', { text: 'Seen.' });
  await c.ok('POST', 'channels', { kind: 'webhook', target: c.url, events: ['digest'] });
  await c.token('read');
  await c.regrouped();
}

export async function snapshot(c) {
  const paths = ['groups?status=all', 'groups?tag=plan:pró&period=7d', 'groups/1', 'groups/3', 'groups/1/activity'];
  const replies = [];
  for (const path of [...paths, 'user-reports?user=7', 'releases', 'artifacts', 'channels', 'tokens', 'members']) {
    replies.push(await c.ok('GET', path));
  }
  assert.equal(replies[2].frames[0].function, 'basketTotal');
  assert.equal((await c.report(bug('resent', { id: 'first' }))).duplicates, 1);
  return JSON.parse(JSON.stringify(replies).replaceAll(`${c.url}/p/`, '/p/'));
}
