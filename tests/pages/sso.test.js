// Single sign-on against a real provider, behind a proxy that publishes the collector under a path.
import assert from 'node:assert/strict';
import test from 'node:test';
import { serve } from '../support/browser.js';
import { POSTGRES, afterwards, startCollector } from '../support/collector.js';
import { audit } from './support/audit.js';
import { startProvider } from './support/provider.js';
import { PASSWORD, newVisitor } from './support/visitor.js';
import { relay } from '../support/proxy.js';

async function start(t, ...more) {
  const routes = {};
  const proxy = await serve(routes);
  afterwards(t, proxy.close);
  const base = `${proxy.url}/errors`;
  const flags = ['--public-url', base, ...(await startProvider(t, base)), ...more];
  const collector = await startCollector(t, { flags });
  // Where collectors can share a database, a sign-in ends at another than it began at.
  const second = POSTGRES ? await startCollector(t, { flags, storage: collector.storage, project: null }) : collector;
  routes['*'] = (request, response) => {
    const { url } = request.url.includes('/callback') ? second : collector;
    relay(request, response, url + request.url.replace('/errors', ''));
  };
  async function visit(address) {
    const visitor = await newVisitor(t, proxy.url);
    await visitor.open(address.replace(collector.url, base));
    return visitor;
  }
  return { collector, visit };
}

async function logIn(visitor, words, login) {
  await visitor.follow(words);
  await visitor.fill({ login });
  await visitor.follow('Log in');
}

test('a colleague signs in and reaches the page that they asked for, and others are told why not', async (t) => {
  const { visit } = await start(t, '--oidc-allowed-domains', 'shop.example', '--oidc-default-role', 'member');
  const colleague = await visit('/errors/p/shop/settings');
  await audit(colleague);
  await logIn(colleague, 'Continue with single sign-on', 'colleague@shop.example');
  assert.deepEqual([colleague.address, await colleague.text('.person')], ['/errors/p/shop/settings', 'colleague']);
  assert.deepEqual(await colleague.texts('.reminder'), []);
  await colleague.follow('colleague');
  assert.match(await colleague.text('#sso'), /Connected, as colleague@shop.example/);
  assert.deepEqual(await colleague.texts('[type=password]'), []);
  await audit(colleague);

  for (const [login, reason] of Object.entries({ 'stranger@else.example': /not in a domain/, 'unverified@shop.example': /not verified/ })) {
    const other = await visit('/errors/');
    await logIn(other, 'Continue with single sign-on', login);
    assert.match(await other.text('.notice'), reason);
    await other.open('/errors/account');
    assert.match(other.address, /^\/errors\/sign-in/);
  }
});

test('with passwords off, the owner comes by link and connects, and an invitation lets one person in', async (t) => {
  const { collector, visit } = await start(t, '--no-passwords');
  const owner = await visit(await collector.signInLink());
  await owner.follow('Owner');
  await logIn(owner, 'Connect', 'owner@shop.example');
  await owner.follow('Connect');
  await owner.follow('Sign out');
  assert.deepEqual(await owner.texts('input'), []);
  await owner.follow('Continue with single sign-on');
  assert.equal(await owner.text('.person'), 'Owner');

  const guest = await visit((await collector.ok('POST', 'invitations', { role: 'member' })).url);
  assert.deepEqual(await guest.texts('input'), []);
  await audit(guest);
  await logIn(guest, 'Join with single sign-on', 'guest@else.example');
  assert.equal(guest.address, '/errors/p/shop');
  const { email, role } = (await collector.ok('GET', 'members')).members.at(-1);
  assert.deepEqual([email, role], ['guest@else.example', 'member']);
});

test('an account from before is connected by giving its password once', async (t) => {
  const { collector, visit } = await start(t);
  const member = await visit((await collector.ok('POST', 'invitations', { role: 'admin' })).url);
  await member.fill({ name: 'Early member', email: 'early@shop.example', password: PASSWORD });
  await member.follow('Join');
  await member.follow('Early member');
  await member.follow('Sign out');
  await logIn(member, 'Continue with single sign-on', 'early@shop.example');
  await member.fill({ password: 'another password' });
  await member.press('Connect');
  assert.equal(await member.text('[role=alert]'), 'Password is wrong.');
  await audit(member);
  await member.fill({ password: PASSWORD });
  await member.follow('Connect');
  assert.deepEqual([member.address, await member.text('.person')], ['/errors/p/shop', 'Early member']);
});
