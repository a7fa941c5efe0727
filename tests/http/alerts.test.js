import assert from 'node:assert/strict';
import { createHmac } from 'node:crypto';
import { test } from 'node:test';
import { waitFor } from '../support/browser.js';
import { bug, startCollector } from '../support/collector.js';
import { mailReceiver, webhookReceiver } from '../support/receivers.js';

const FLAGS = ['--allow-private', '127.0.0.1', '--alert-interval', '1'];
const HOSTILE = '<!channel> @here `x` <https://evil.example|click>\r\nBcc: victim@shop.example';

async function withWebhook(t, channel) {
  const [c, receiver] = [await startCollector(t, { flags: FLAGS }), await webhookReceiver(t)];
  return { c, receiver, channel: await c.ok('POST', 'channels', { kind: 'webhook', target: receiver.url, ...channel }) };
}
const nth = (receiver, index) => waitFor(() => receiver.received[index], `message ${index}`);

test('a new group and a regression each send a signed webhook', async (t) => {
  const { c, receiver, channel } = await withWebhook(t);
  await c.report(bug('cart', { release: '1.0' }));
  const { raw, body, headers } = await nth(receiver, 0);
  const [, time, signature] = headers['x-vitalfew-signature'].match(/^t=(\d+),v1=(\w+)$/);
  assert.equal(signature, createHmac('sha256', channel.secret).update(`${time}.${raw}`).digest('hex'));
  assert.equal(body.summary, 'Shop: 1 new group');
  assert.deepEqual(body.alerts, [{ event: 'new', group: 1, title: 'Error: cart broke', count: 1, url: `${c.url}/p/shop/groups/1` }]);

  await c.ok('PATCH', 'groups/1', { status: 'resolved' });
  await c.report(bug('cart', { release: '1.1' }));
  assert.deepEqual((await nth(receiver, 1)).body.totals, { regression: 1 });
});

test('a spike and an entry into the top 20% are noticed', async (t) => {
  const { c, receiver } = await withWebhook(t, { events: ['spike', 'vital'] });
  const earlier = { timestamp: Date.now() - 5 * 3_600_000, sent_at: Date.now() };
  await c.report(...['cart', 'login', 'menu', 'help', 'map'].map((word) => bug(word, earlier)));
  await c.report(bug('menu', { count: 400 }));
  const { alerts } = (await nth(receiver, 0)).body;
  assert.deepEqual(alerts.map(({ event, title }) => `${event} ${title}`), ['spike Error: menu broke', 'vital Error: menu broke']);
});

test('a bad deploy sends one summary, which outlasts a failing receiver and a kill', async (t) => {
  const { c, receiver } = await withWebhook(t, { events: ['new'] });
  receiver.status = 500;
  await c.report(...Array.from({ length: 1000 }, (_, index) => bug('cart', { fingerprint: [index] })));
  await c.stop();
  await c.start();
  await waitFor(async () => (await c.ok('GET', 'channels')).channels[0].last_error?.includes('answered 500'));
  receiver.status = 200;
  const delivered = await waitFor(() => receiver.received.find(({ status }) => status === 200));
  assert.deepEqual([delivered.body.summary, delivered.body.alerts.length], ['Shop: 1000 new groups', 10]);
  assert.equal(new Set(receiver.received.map(({ body }) => body.id)).size, 1);
});

test("a report's text cannot mention anyone or link anywhere in chat", async (t) => {
  const { c, receiver } = await withWebhook(t, { kind: 'slack' });
  await c.report({ message: HOSTILE });
  const quoted = (await nth(receiver, 0)).body.text.split('`');
  assert.equal(quoted.length, 3);
  assert.match(quoted[1], /&lt;!channel&gt;/);
  assert.doesNotMatch(quoted[1], /[<>\r\n]|@here|https:\/\//);
});

test('mail goes through a real SMTP server, and a report cannot add a header', async (t) => {
  const mail = await mailReceiver(t);
  const c = await startCollector(t, { flags: [...FLAGS, '--smtp-url', mail.url, '--mail-from', 'vitalfew <errors@shop.example>'] });
  const { id } = await c.ok('POST', 'channels', { kind: 'email', target: 'team@shop.example' });
  await c.ok('POST', `channels/${id}/test`);
  assert.match(mail.received[0].raw, /^Subject: Shop: this is a test of its alerts\r$/m);
  await c.report({ message: HOSTILE });
  const { to, raw } = await nth(mail, 1);
  assert.deepEqual(to, ['team@shop.example']);
  assert.match(raw, /^Content-Type: text\/plain[^]*New: <!channel>/m);
  assert.doesNotMatch(raw.split('\r\n\r\n')[0], /victim/);
});

test('a webhook to a private address is refused, and mail needs a server', async (t) => {
  const [c, receiver] = [await startCollector(t), await webhookReceiver(t)];
  const { id } = await c.ok('POST', 'channels', { kind: 'webhook', target: receiver.url });
  const { status, body } = await c.api('POST', `channels/${id}/test`);
  assert.deepEqual([status, receiver.received], [502, []]);
  assert.match(body.detail, /private address/);
  assert.match((await c.api('POST', 'channels', { kind: 'email', target: 'team@shop.example' })).body.detail, /--smtp-url/);
});

test('the weekly digest lists the top 20%', async (t) => {
  const { c, receiver } = await withWebhook(t, { events: ['digest'] });
  await c.report(...['cart', 'login', 'menu', 'help', 'map'].map((word, index) => bug(word, { count: index ? 1 : 16 })));
  c.sql('UPDATE channels SET digested = digested - 8 * 86400000');
  const { summary, alerts } = (await nth(receiver, 0)).body;
  assert.equal(summary, 'Shop: this week, 1 of 5 bugs causes 80% of errors');
  assert.deepEqual(alerts.map(({ title, count }) => [title, count]), [['Error: cart broke', 16]]);
});
