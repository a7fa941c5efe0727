// One user's page.
import assert from 'node:assert/strict';
import test from 'node:test';
import { bug } from '../support/collector.js';
import { startAsOwner } from './support/visitor.js';

test("a user's reports are listed in order, open the application as them, and are erased", async (t) => {
  const { collector, owner } = await startAsOwner(t);
  const user = { id: 'customer 7/a', plan: 'club' };
  for (const word of ['basket', 'coupon', 'payment']) await collector.report(bug(word, { user }));
  await collector.report(bug('basket', { user: 'another' }));
  await owner.open('/p/shop/settings');
  await owner.fill({ 'settings.user_link': 'https://shop.example/as/{id}?plan={plan}' });
  await owner.follow('Save', '#general');

  await owner.follow('Ranking');
  await owner.follow('Error: coupon broke');
  await owner.follow(user.id);
  const page = owner.address;
  const hit = async () => (await owner.texts('.reports a:not(.button)')).map((title) => title.split(' ')[1]);
  assert.deepEqual(await hit(), ['payment', 'coupon', 'basket']);
  assert.equal(await owner.href('Open as this user'), 'https://shop.example/as/customer%207%2Fa?plan=club');
  await owner.open(`${page}&limit=2`);
  await owner.follow('Older');
  assert.deepEqual(await hit(), ['basket']);

  await owner.open(page);
  await owner.follow("Erase this user's data");
  assert.match(await owner.text(), /No report of this user is stored/);
  await owner.open('/p/shop/user?user=another');
  assert.deepEqual(await hit(), ['basket']);
  await owner.follow('Ranking');
  await owner.follow('Error: coupon broke');
  assert.equal((await owner.terms('.figures')).Errors, '1');
  assert.match(await owner.text('#stack'), /no longer kept.*couponHandler/);
  assert.ok(!(await owner.page.content()).includes('customer'));
});
