// The list of releases, and one beside the one before.
import assert from 'node:assert/strict';
import test from 'node:test';
import { bug } from '../support/collector.js';
import { startAsOwner } from './support/visitor.js';

test('a release shows its error-free visits, and its new, regressed and gone groups', async (t) => {
  const { collector, owner } = await startAsOwner(t);
  await owner.follow('Releases');
  assert.match(await owner.text(), /No report has named a release/);

  await collector.report(...['basket', 'coupon', 'search'].map((word) => bug(word, { release: 'shop/1' })));
  await collector.ok('PATCH', `groups/${(await collector.groups('q=coupon'))[0].id}`, { status: 'resolved' });
  for (const id of 'abcd')
    await collector.request('POST', `/api/visit?key=${collector.project.key}`, { id, release: 'shop/2' });
  await collector.report(
    ...['basket', 'coupon', 'payment'].map((word) => bug(word, { release: 'shop/2', visit: 'a', count: 2 })),
  );

  await owner.page.reload();
  await owner.follow('shop/2');
  assert.equal(await owner.text('[aria-current=page]'), 'Releases');
  assert.deepEqual(await owner.texts('tbody tr'), ['shop/2 75.00% 4 6 3 just now', 'shop/1 – 0 3 3 just now']);
  assert.deepEqual(await owner.texts('section h2, section a'), [
    ...['New 1', 'Error: payment broke'],
    ...['Regressed 1', 'Error: coupon broke'],
    ...['Gone 1', 'Error: search broke'],
  ]);
  await owner.follow('Rank its bugs');
  assert.deepEqual((await owner.titles()).sort(), [
    'Error: basket broke',
    'Error: coupon broke',
    'Error: payment broke',
  ]);
});
