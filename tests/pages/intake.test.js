// The page that accounts for every report, and the ranking's notice of what was folded or refused.
import assert from 'node:assert/strict';
import test from 'node:test';
import { waitFor } from '../support/browser.js';
import { bug } from '../support/collector.js';
import { startAsOwner } from './support/visitor.js';

const showing = (visitor, pattern) =>
  waitFor(async () => (await visitor.page.reload(), pattern.test(await visitor.text())), pattern);

test('every report is accounted for, with a reason', async (t) => {
  const { collector, owner } = await startAsOwner(t);
  await collector.report(bug('basket', { id: 'one' }), bug('coupon'));
  await collector.post([bug('basket', { id: 'one' }), { message: 'ResizeObserver loop limit exceeded' }, {}]);
  await collector.request('POST', '/api/report?key=unknown', bug('basket'));
  await owner.follow('Intake');
  await showing(owner, /^5 reports received.*reached no project.*The key was missing, unknown or revoked\. 1$/);
  const figures = { Stored: '2', Duplicate: '1', Filtered: '1', Limited: '0', Invalid: '1', Unsupported: '0' };
  assert.deepEqual(await owner.terms('.figures'), figures);
  assert.match(await owner.text('table'), /filtered A harmless ResizeObserver notice\. 1/);
  await owner.choose('[name=period]', '7d');
  assert.deepEqual([owner.address, await owner.terms('.figures')], ['/p/shop/intake?period=7d', figures]);
});

test('the ranking says what was folded and what was refused', async (t) => {
  const { collector, owner } = await startAsOwner(t, { flags: ['--max-new-groups', '2', '--rate-limit', '5'] });
  await collector.report(...['basket', 'coupon', 'search', 'payment', 'greeting'].map((word) => bug(word)));
  await waitFor(async () => (await collector.post(Array(20).fill(bug('basket')))).status === 429);
  await owner.open('/p/shop');
  await showing(owner, /3 reports folded into one group.* \d+ reports? refused by a limit/);
  await owner.follow('See the intake');
  assert.match(await owner.text('table'), /Kept, but folded.* 3 .*One address sent too many/);
});
