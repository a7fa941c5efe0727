// What browsers report by themselves.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { createHash, X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { test } from 'node:test';
import { launch, serve } from '../support/browser.js';
import { afterwards, scratchFolder, startCollector } from '../support/collector.js';
import { groupWith, outcomes, stored } from './readings.js';
import { relay } from '../support/proxy.js';

const PAGE = '<!doctype html><body><script src="/app.js"></script>';
const SCRIPT = `for (const name of ['a', 'b']) new Image().src = 'http://127.0.0.1:1/' + name + '.png';
  try { eval('1'); } catch {}`;

async function open(t, url, args) {
  const browser = await launch('chromium', { args });
  afterwards(t, () => browser.close());
  await (await browser.newPage()).goto(url);
}

function makeCertificate(t) {
  const folder = scratchFolder(t);
  const [key, cert] = [join(folder, 'key.pem'), join(folder, 'cert.pem')];
  const request = 'req -x509 -nodes -newkey rsa:2048 -subj /CN=127.0.0.1 -addext subjectAltName=IP:127.0.0.1';
  execFileSync('openssl', [...request.split(' '), '-keyout', key, '-out', cert], { stdio: 'pipe' });
  const publicKey = new X509Certificate(readFileSync(cert)).publicKey.export({ type: 'spki', format: 'der' });
  return {
    key: readFileSync(key),
    cert: readFileSync(cert),
    pin: createHash('sha256').update(publicKey).digest('base64'),
  };
}

/** Resolves to an HTTPS address for `url`. Chromium uses the Reporting API over nothing else. */
async function behindTls(t, { key, cert }, url) {
  const proxy = createServer({ key, cert }, (request, response) => relay(request, response, url + request.url));
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  afterwards(t, () => proxy.close().closeAllConnections());
  return `https://127.0.0.1:${proxy.address().port}`;
}

const post = (collector, type, body) => collector.post(body, { 'Content-Type': `application/${type}` });

test("Chromium's report-uri reports become a group for each directive and origin", async (t) => {
  const collector = await startCollector(t);
  const { id, key } = collector.project;
  const endpoint = `${collector.url}/api/${id}/security/?sentry_key=${key}&sentry_release=1.4`;
  const policy = { 'Content-Security-Policy': `default-src 'self'; report-uri ${endpoint}` };
  const site = await serve({ '/': PAGE, '/app.js': SCRIPT }, policy);
  afterwards(t, site.close);
  await open(t, site.url);
  await stored(collector, 3);
  assert.deepEqual(await collector.counts(), {
    'CSPViolation: img-src blocked http://127.0.0.1:1': 2,
    'CSPViolation: script-src blocked eval': 1,
  });
  const { frames, report } = await groupWith(collector, 'eval');
  assert.deepEqual([frames[0].file, frames[0].line, report.fault.release], [`${site.url}/app.js`, 2, '1.4']);
});

test("Chromium's Reporting API delivers violations and deprecations across origins", async (t) => {
  const [collector, certificate] = [await startCollector(t), makeCertificate(t)];
  const endpoint = `${await behindTls(t, certificate, collector.url)}/api/report?key=${collector.project.key}`;
  const blocking = "const call = new XMLHttpRequest(); call.open('GET', '/', false); call.send();";
  const site = await serve(
    { '/': PAGE, '/app.js': `${SCRIPT}\n${blocking}` },
    {
      'Content-Security-Policy': "default-src 'self'; report-to default",
      'Reporting-Endpoints': `default="${endpoint}&environment=staging"`,
    },
  );
  afterwards(t, site.close);
  const url = await behindTls(t, certificate, site.url);
  await open(t, url, ['--short-reporting-delay', `--ignore-certificate-errors-spki-list=${certificate.pin}`]);

  const { report } = await groupWith(collector, 'CSPViolation: script-src blocked eval');
  assert.deepEqual([report.url, report.environment], [`${url}/`, 'staging']);
  assert.equal((await groupWith(collector, 'Deprecation: Synchronous')).frames[0].line, 3);
});

test('crashes group by their reason, and a deprecation by its id in any language', async (t) => {
  const collector = await startCollector(t);
  const queued = (type, body) => ({ type, age: 60_000, url: 'https://shop.example/', body });
  const reply = await post(collector, 'reports+json', [
    ...['oom', 'oom', 'unresponsive'].map((reason) => queued('crash', { reason })),
    queued('deprecation', { id: 'UnloadHandler', message: 'Unload is going away' }),
    queued('deprecation', { id: 'UnloadHandler', message: 'Entladen wird entfernt' }),
    { body: {} },
  ]);
  assert.deepEqual(reply.body.errors, { '[5].type': ['is required'] });
  const counts = await collector.counts();
  assert.deepEqual([counts['Crash: The page crashed: oom'], counts['Crash: The page crashed: unresponsive']], [2, 1]);
  assert.equal(Object.keys(counts).length, 3);
});

test("Safari's form of a violation joins the older one", async (t) => {
  const collector = await startCollector(t);
  for (const body of [
    { type: 'csp-violation', body: { effectiveDirective: 'font-src', blockedURL: 'https://fonts.example/a.woff2' } },
    { 'csp-report': { 'violated-directive': "font-src 'self'", 'blocked-uri': 'https://fonts.example' } },
  ]) {
    assert.equal((await post(collector, 'csp-report', body)).status, 202);
  }
  assert.deepEqual(await collector.counts(), { 'CSPViolation: font-src blocked https://fonts.example': 2 });
});

test("an extension's violations are noise", async (t) => {
  const collector = await startCollector(t);
  for (const fields of [
    { 'source-file': 'chrome-extension', 'blocked-uri': 'inline' },
    { 'blocked-uri': 'moz-extension' },
  ]) {
    await post(collector, 'csp-report', { 'csp-report': { 'effective-directive': 'script-src', ...fields } });
  }
  assert.deepEqual(await outcomes(collector, 'filtered', 2), { extension: 2 });
});
