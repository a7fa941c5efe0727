// The uploader that every plugin shares, through its command.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { vitalfewVite } from '../../sdk-wasm/plugin/index.js';
import { webAddress } from '../../sdk-wasm/plugin/revision.js';
import { serve } from '../support/browser.js';
import { build } from '../support/bundle.js';
import { ROOT, TOKEN, afterwards, scratchFolder, startCollector } from '../support/collector.js';
import { attempt, commit, fileNames, installPackage, run, uploadingTo, writeFiles } from './support/project.js';
import { recipeCommand } from './support/recipes.js';
import { freePort } from '../support/ports.js';

const UPLOAD = join(ROOT, 'sdk-wasm/bin/vitalfew-upload.js');
const shop = build({ url: 'https://shop.example/js/app.js', release: '1.4.0' });

function builtFolder(t, more) {
  const folder = scratchFolder(t);
  writeFiles(join(folder, 'dist'), { 'js/app.js': shop.code, 'js/app.js.map': shop.map, ...more });
  return folder;
}

/** A stand-in for a collector or a proxy. `answer` gives `[status, body, headers]`, or nothing for a success. */
async function standIn(t, answer) {
  const requests = [];
  const server = await serve({
    async '*'(request, response) {
      requests.push({ path: request.url, body: await text(request) });
      const [status, body, headers] = answer(request.url, requests.length) ?? [200, '{}'];
      response.writeHead(status, headers).end(body);
    },
  });
  afterwards(t, server.close);
  return { requests, env: { VITALFEW_URL: server.url, VITALFEW_TOKEN: 'the-stand-ins-secret', VITALFEW_PROJECT: 'shop' } };
}

test("the manual's command uploads scripts with their maps, and removes only source maps", async (t) => {
  const folder = builtFolder(t, {
    'named.js': `${shop.code}//# sourceMappingURL=maps/0a1b.js.map\n`,
    'maps/0a1b.js.map': shop.map,
    'empty.js': '',
    'style.css.map': '{}',
    'world.map': 'a level of a game',
    'node_modules/library.js': '1',
  });
  installPackage(folder);
  const collector = await startCollector(t);
  const output = await run(recipeCommand('Any other build'), folder, await uploadingTo(collector));
  assert.match(output, /uploaded for release 1\.4\.0\. Scripts: 2\. Source maps: 2\./);
  const left = ['empty.js', 'js/app.js', 'named.js', 'node_modules/library.js', 'world.map'];
  assert.deepEqual(fileNames(join(folder, 'dist')).sort(), left);
  await collector.report(shop.basket);
  await collector.regrouped();
  const [{ file, line }] = (await collector.ok('GET', 'groups/1')).frames;
  assert.deepEqual([file, line], ['src/totals.js', 4]);
});

test('without a token it says so, and still keeps the maps out of the deploy', async (t) => {
  const folder = builtFolder(t);
  assert.match(await run(`${UPLOAD} dist --keep-maps`, folder), /VITALFEW_TOKEN is not set/);
  assert.equal(fileNames(folder).length, 2);
  await run(`${UPLOAD} dist`, folder);
  assert.deepEqual(fileNames(folder), ['dist/js/app.js']);
});

test('each failure names its cause, and none prints the token', async (t) => {
  const collector = await startCollector(t);
  await collector.ok('POST', '/projects', { name: 'Blog' });
  const good = await uploadingTo(collector);
  const behind = async (...answer) => (await standIn(t, () => answer)).env;
  const cases = [
    [{ VITALFEW_URL: '' }, /set VITALFEW_URL/],
    [{ VITALFEW_URL: 'errors.example' }, /must start with http/],
    [{ VITALFEW_URL: `http://127.0.0.1:${await freePort()}` }, /cannot reach http:\S+ connect ECONNREFUSED/],
    [{ VITALFEW_TOKEN: 'a-wrong-token' }, /answered 401: /],
    [{ VITALFEW_TOKEN: 'two\nlines' }, /the token holds a character/],
    [{ VITALFEW_TOKEN: TOKEN }, /set VITALFEW_PROJECT to one of: (blog, shop|shop, blog)/],
    [{ VITALFEW_PROJECT: 'nothing' }, /js\/app\.js\.map: .* answered 404: .*project/],
    [{ VITALFEW_RELEASE: 'x'.repeat(1000) }, /answered 4\d\d: .*release/],
    [await behind(413, '<h1>Too large</h1>'), /client_max_body_size/],
    [await behind(302, '', { Location: '/sign-in' }), /redirects to \/sign-in/],
    [await behind(200, '<h1>Shop</h1>'), /not the answer of a vitalfew collector/],
  ];
  const folder = builtFolder(t);
  for (const [change, cause] of cases) {
    const env = { ...good, ...change };
    const { code, output } = await attempt(`${UPLOAD} dist`, folder, env);
    assert.match(output, cause);
    assert.deepEqual([code, output.includes(`${env.VITALFEW_TOKEN}`), fileNames(folder).length], [1, false, 2], output);
  }
  assert.match((await attempt(`${UPLOAD} nowhere`, folder, good)).output, /cannot read nowhere/);
  assert.match((await attempt(`${UPLOAD} dist -- make`, folder, good)).output, /only ng can follow/);
  assert.match(await run(`${UPLOAD} dist --allow-failure --project nothing`, folder, good), /the upload failed/);
  assert.deepEqual(fileNames(folder), ['dist/js/app.js']);
});

test('a broken map is a warning', async (t) => {
  const folder = builtFolder(t, { 'js/app.js.map': '{ "version": 3, "mappi' });
  const output = await run(`${UPLOAD} dist`, folder, await uploadingTo(await startCollector(t)));
  assert.match(output, /js\/app\.js\.map: this source map cannot be used/);
});

test('a busy collector is asked again', async (t) => {
  const { requests, env } = await standIn(t, (_path, count) => (count === 1 ? [503, '{}'] : undefined));
  await run(`${UPLOAD} dist`, builtFolder(t), env);
  assert.deepEqual(requests.map(({ body }) => body), [shop.map, shop.map, shop.code]);
});

test("the collector keeps the release's commit and repository", async (t) => {
  const [collector, folder] = [await startCollector(t), builtFolder(t)];
  const hash = commit(folder);
  await run(`${UPLOAD} dist --release shop/1.0`, folder, await uploadingTo(collector));
  const kept = await collector.ok('PUT', 'releases/shop%2F1.0', {});
  assert.deepEqual([kept.commit, kept.repository], [hash, 'https://git.example/team/shop']);
});

test("the repository is sent without its credentials, and an older collector is no failure", async (t) => {
  const folder = builtFolder(t);
  const hash = commit(folder, 'https://ci:secret@git.example/team/shop.git');
  for (const [status, code] of [[200, 0], [404, 0], [405, 0], [500, 1]]) {
    const { requests, env } = await standIn(t, (path) => (path.includes('/releases/') ? [status, '{}'] : undefined));
    assert.equal((await attempt(`${UPLOAD} dist --release shop/1.0`, folder, { ...env, GITHUB_SHA: 'a'.repeat(40) })).code, code);
    const body = JSON.stringify({ commit: hash, repository: 'https://git.example/team/shop' });
    assert.deepEqual(requests.at(-1), { path: '/api/v1/projects/shop/releases/shop%2F1.0', body });
  }
});

test("without a checkout, the CI's commit is the release", async (t) => {
  const { requests, env } = await standIn(t, () => {});
  const hash = 'b'.repeat(40);
  const ci = { GITHUB_SHA: hash, GITHUB_SERVER_URL: 'https://git.example', GITHUB_REPOSITORY: 'team/shop' };
  assert.match(await run(`${UPLOAD} dist`, builtFolder(t), { ...env, ...ci }), new RegExp(`for release ${hash}`));
  assert.deepEqual(JSON.parse(requests.at(-1).body), { commit: hash, repository: 'https://git.example/team/shop' });
  assert.match(await run(`${UPLOAD} dist`, builtFolder(t), env), /for any release/);
});

test('every spelling of a remote gives its web address', () => {
  for (const remote of [
    'git@git.example:team/shop.git',
    'git.example:/team/shop',
    'ssh://git@git.example:2222/team/shop.git/',
    'git://git.example/team/shop.git',
    'https://oauth2:secret@git.example/team/shop.git?token=secret',
  ]) {
    assert.equal(webAddress(remote), 'https://git.example/team/shop', remote);
  }
  assert.equal(webAddress('http://git.example:3000/shop.git'), 'http://git.example:3000/shop');
  for (const remote of ['/srv/git/shop', '../shop', 'file:///srv/shop', 'C:\\git\\shop']) assert.equal(webAddress(remote), undefined);
});

test('a wrong option is refused by name', () => {
  assert.throws(() => vitalfewVite({ authToken: 'a' }), /there is no option authToken\. There are: url, token/);
  assert.throws(() => vitalfewVite({ release: 14 }), /release must be a string/);
});
