import assert from 'node:assert/strict';
import { test } from 'node:test';
import { bug, startCollector } from '../support/collector.js';

const OWN_PAGE = { 'X-Requested-With': 'test' };
const PASSWORD = 'long enough to pass';
const PAGES = ['', '/groups/1', '/releases', '/release?name=1.0', '/user?user=1', '/intake', '/settings'].map((page) => `/p/shop${page}`);
const OPEN_TO_ALL = ['POST /api/report', 'POST /api/visit', 'POST /api/v1/session', 'POST /api/v1/invitations/1/sign-up'];

const bearer = (token) => ({ Authorization: `Bearer ${token}` });
const cookieOf = ({ headers }) => ({ ...OWN_PAGE, Cookie: headers.get('set-cookie').split(';')[0] });
const signIn = (c, email, password) => c.request('POST', '/api/v1/session', { email, password }, OWN_PAGE);

async function join(c, role, email = `${role}@shop.example`) {
  const secret = (await c.ok('POST', 'invitations', { role })).url.split('/').pop();
  const signUp = () => c.request('POST', `/api/v1/invitations/${secret}/sign-up`, { name: role, email, password: PASSWORD }, OWN_PAGE);
  const reply = await signUp();
  assert.deepEqual([reply.status, (await signUp()).status], [201, 404]);
  return cookieOf(reply);
}

/** Every route in the OpenAPI description, as method and path. */
async function describedRoutes(c) {
  const { paths } = await c.ok('GET', '/openapi.json');
  const methods = (item) => Object.keys(item).filter((key) => key !== 'parameters');
  const fill = (path) => path.replace('{slug}', 'shop').replace(/\{\w+\}/, '1');
  return Object.entries(paths).flatMap(([path, item]) => methods(item).map((method) => [method.toUpperCase(), fill(path)]));
}
const call = (c, [method, path], headers) => c.request(method, path, method === 'GET' ? undefined : {}, headers);

test("every route refuses no credentials, the public key, and another project's", async (t) => {
  const c = await startCollector(t);
  await c.report(bug('secret', { release: '1.0', user: 1 }));
  const { key } = c.project;
  const routes = (await describedRoutes(c)).filter((route) => !OPEN_TO_ALL.includes(route.join(' ')));
  assert.ok(routes.length > 45);
  const sentry = ['chunk-upload/', 'artifactbundle/assemble/', 'releases/'].map((path) => ['POST', `/api/0/organizations/x/${path}`]);
  const others = [...sentry, ['POST', '/mcp'], ['GET', '/metrics'], ['GET', '/api/v1/openapi.json']];
  for (const headers of [OWN_PAGE, bearer(key), { ...OWN_PAGE, Cookie: `vitalfew_session=${key}` }]) {
    for (const route of [...routes, ...others]) assert.equal((await call(c, route, headers)).status, 401, route.join(' '));
    for (const page of [...PAGES, '/', '/projects', '/account']) {
      assert.match((await call(c, ['GET', page], headers)).headers.get('location'), /^\/sign-in/, page);
    }
  }

  c.project = await c.ok('POST', '/projects', { name: 'Other' });
  const ofShop = [...routes.filter(([, path]) => path.includes('/projects/shop')), ...PAGES.map((page) => ['GET', page])];
  for (const headers of [bearer(await c.token('read', 'triage', 'upload', 'manage')), await join(c, 'admin')]) {
    for (const route of ofShop) assert.equal((await call(c, route, headers)).status, 404, route.join(' '));
    assert.deepEqual((await call(c, ['GET', '/api/v1/projects'], headers)).body.projects.map(({ slug }) => slug), ['other']);
    assert.equal((await call(c, ['GET', '/api/v1/projects/other/groups/1'], headers)).status, 404);
    for (const route of [['POST', '/api/v1/projects'], ['GET', '/metrics']]) assert.equal((await call(c, route, headers)).status, 403);
  }
});

test('a viewer changes nothing, a member triages, and only an admin manages', async (t) => {
  const c = await startCollector(t);
  await c.report(bug('cart'));
  const changes = (await describedRoutes(c)).filter(([method, path]) => method !== 'GET' && path.includes('/projects/shop'));
  const permitted = async (headers) => {
    const paths = [];
    for (const route of changes) if ((await call(c, route, headers)).status !== 403) paths.push(route[1].split('/shop/')[1]);
    return paths.sort();
  };
  const triage = ['groups', 'groups/1', 'groups/1/comments', 'groups/1/merge', 'groups/1/split'];
  const viewer = await join(c, 'viewer');
  assert.deepEqual(await permitted(viewer), []);
  assert.deepEqual(await permitted(await join(c, 'member')), ['artifacts', ...triage]);
  assert.deepEqual(await permitted(bearer(await c.token('triage'))), triage);
  for (const secretive of ['channels', 'tokens']) {
    assert.equal((await call(c, ['GET', `/api/v1/projects/shop/${secretive}`], viewer)).status, 403);
  }

  const { account } = (await c.ok('GET', 'members')).members.find(({ role }) => role === 'viewer');
  await c.ok('PATCH', `members/${account}`, { role: 'admin' });
  assert.equal((await call(c, ['GET', '/api/v1/projects/shop/tokens'], viewer)).status, 200);
  await c.ok('DELETE', `members/${account}`);
  assert.equal((await call(c, ['GET', '/api/v1/projects/shop'], viewer)).status, 404);
});

test('the OpenAPI description refers only to schemas that it has', async (t) => {
  const description = await (await startCollector(t)).ok('GET', '/openapi.json');
  const referred = [...JSON.stringify(description).matchAll(/#\/components\/schemas\/(\w+)/g)].map(([, name]) => name);
  assert.ok(referred.length > 50);
  assert.deepEqual(referred.filter((name) => !description.components.schemas[name]), []);
});

test('a sign-in link works once, and lets a locked-out owner set a password', async (t) => {
  const c = await startCollector(t);
  const path = new URL(await c.signInLink()).pathname;
  const byLink = cookieOf(await c.request('GET', path));
  assert.equal((await c.request('GET', path)).headers.get('set-cookie'), null);
  const change = (body, headers) => c.request('PATCH', '/api/v1/account', body, headers);
  const renewed = cookieOf(await change({ email: 'Owner@shop.example', password: PASSWORD }, byLink));
  assert.equal((await change({ name: 'x' }, byLink)).status, 401);
  assert.deepEqual((await change({ password: `${PASSWORD}!` }, renewed)).body.errors, { current_password: ['is wrong'] });

  const session = cookieOf(await signIn(c, ' owner@SHOP.example', PASSWORD));
  assert.equal((await c.request('DELETE', '/api/v1/session', undefined, session)).status, 204);
  assert.equal((await c.request('GET', '/api/v1/account', undefined, session)).status, 401);
});

test('the cookie is private and secure, and another site cannot use it', async (t) => {
  const c = await startCollector(t, { flags: ['--public-url', 'https://shop.example/errors'] });
  const { Cookie } = await join(c, 'admin');
  const { headers } = await signIn(c, 'admin@shop.example', PASSWORD);
  assert.match(headers.get('set-cookie'), /; HttpOnly; SameSite=Lax; Secure; Path=\/errors\/;/);
  assert.match(headers.get('content-security-policy'), /default-src 'none'; script-src 'self';/);
  assert.equal((await c.request('POST', '/api/v1/projects/shop/keys', {}, { Cookie })).status, 403);
  assert.equal((await c.request('OPTIONS', '/api/v1/projects/shop/keys')).headers.get('access-control-allow-origin'), null);
});

test('guessing passwords is throttled', async (t) => {
  const c = await startCollector(t);
  await join(c, 'member');
  for (let guess = 0; guess < 10; guess++) assert.equal((await signIn(c, 'member@shop.example', `guess ${guess}`)).status, 401);
  assert.equal((await signIn(c, 'member@shop.example', PASSWORD)).status, 429);
});

test('secrets are stored as hashes, and what is revoked stops working', async (t) => {
  const c = await startCollector(t);
  const [{ Cookie }, { id, token }] = [await join(c, 'member'), await c.ok('POST', 'tokens', { name: 'ci', scopes: ['read'] })];
  const { stdout } = await c.run('export', '-');
  assert.match(stdout, /\$argon2id\$/);
  for (const secret of [PASSWORD, token, Cookie.split('=')[1]]) assert.ok(!stdout.includes(secret));
  await c.ok('DELETE', `tokens/${id}`);
  assert.equal((await c.api('GET', 'groups', undefined, token)).status, 401);

  assert.equal((await c.api('DELETE', `keys/${c.project.key}`)).status, 409);
  const rotated = await c.ok('POST', 'keys');
  await c.report(bug('cart'));
  await c.ok('DELETE', `keys/${c.project.key}`);
  assert.equal((await c.post(bug('cart'))).status, 401);
  c.project = rotated;
  await c.report(bug('cart'));
  await c.ok('DELETE', '');
  assert.doesNotMatch((await c.run('export', '-')).stdout, /cart broke/);
});

test('an admin who is removed cannot come back by an invitation of their own', async (t) => {
  const c = await startCollector(t);
  const admin = await join(c, 'admin');
  const { url } = (await c.request('POST', '/api/v1/projects/shop/invitations', { role: 'admin' }, admin)).body;
  await c.ok('DELETE', `members/${(await c.ok('GET', 'members')).members.at(-1).account}`);
  assert.equal((await c.request('POST', `/api/v1/invitations/${url.split('/').pop()}/accept`, {}, admin)).status, 404);
});
