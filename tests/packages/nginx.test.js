// The nginx settings of the deployment page, run as written but for their ports and files.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { waitFor } from '../support/browser.js';
import { ROOT, afterwards, scratchFolder, startCollector, vitalfew } from '../support/collector.js';
import { BROKEN_PAGE, errorReachesDashboard, printedTag } from './journey.js';
import { freePort } from '../support/ports.js';

const manual = readFileSync(join(ROOT, 'docs/deployment.md'), 'utf8');
const blocks = (language) => [...manual.matchAll(new RegExp(`\`\`\`${language}\\n([^]*?)\`\`\``, 'g'))].map(([, text]) => text);
const ANY_CERTIFICATE = { acceptInsecureCerts: true };

async function behindNginx(t) {
  const [folder, tlsPort, sitePort] = [scratchFolder(t), await freePort(), await freePort()];
  const publicUrl = `https://127.0.0.1:${tlsPort}/errors`;
  const flags = ['--public-url', publicUrl, '--trusted-proxy', '127.0.0.1'];
  const collector = await startCollector(t, { flags, project: null, env: { VITALFEW_ADMIN_TOKEN: undefined } });
  const request = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=test -keyout tools.example.key -out tools.example.crt';
  const extensions = ['-addext', 'subjectAltName=IP:127.0.0.1', '-addext', 'basicConstraints=CA:FALSE'];
  execFileSync('openssl', [...request.split(' '), ...extensions], { cwd: folder, stdio: 'ignore' });

  const [server, forwarding] = blocks('nginx').map((text) =>
    text.replace('listen 443', `listen 127.0.0.1:${tlsPort}`).replaceAll('/etc/ssl', folder).replace('7420', collector.port),
  );
  const scratch = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((use) => `${use}_temp_path ${use};`).join(' ');
  const site = `server { listen 127.0.0.1:${sitePort}; root site; ${forwarding} }`;
  writeFileSync(join(folder, 'nginx.conf'), `daemon off; pid pid; events {} http { access_log off; ${scratch} ${server} ${site} }`);
  mkdirSync(join(folder, 'site'));
  chmodSync(folder, 0o755);
  const nginx = spawn('nginx', ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'], { stdio: 'ignore' });
  afterwards(t, () => nginx.kill() && once(nginx, 'exit'));
  const siteUrl = `http://127.0.0.1:${sitePort}`;
  await waitFor(() => fetch(siteUrl).catch(() => null), 'nginx to start');
  const publish = (tag) => writeFileSync(join(folder, 'site/index.html'), tag + BROKEN_PAGE);
  return { collector, folder, publicUrl, siteUrl, publish };
}

test('over TLS and under a sub-path, errors arrive, the dashboard works, and a large map uploads', async (t) => {
  const { collector, folder, publicUrl, siteUrl, publish } = await behindNginx(t);
  publish(await printedTag(collector));
  const dashboard = await errorReachesDashboard(t, collector, siteUrl, ANY_CERTIFICATE);
  assert.equal(dashboard.url(), `${publicUrl}/p/my-site`);
  assert.deepEqual((await dashboard.cookies()).map(({ path, secure }) => [path, secure]), [['/errors/', true]]);

  const token = await dashboard.evaluate(async (url) => {
    const body = JSON.stringify({ name: 'build', scopes: ['upload'] });
    return (await (await fetch(url, { method: 'POST', headers: { 'X-Requested-With': 'test' }, body })).json()).token;
  }, `${publicUrl}/api/v1/projects/my-site/tokens`);
  const map = { version: 3, sources: ['a.js'], sourcesContent: [' '.repeat(5 << 20)], names: [], mappings: 'AAAA' };
  writeFileSync(join(folder, 'site/app.js.map'), JSON.stringify(map));
  const env = { ...process.env, SSL_CERT_FILE: join(folder, 'tools.example.crt') };
  const { stdout, stderr } = await vitalfew(['upload', join(folder, 'site'), '--url', publicUrl, '--token', token], { env });
  assert.match(stdout, /Source maps: 1/, stderr);
});

test("through the site's own domain, the SDK reports and nothing else is reachable", async (t) => {
  const { collector, siteUrl, publish } = await behindNginx(t);
  publish(blocks('html')[0].replace('KEY', (await printedTag(collector)).match(/data-key="(\w+)"/)[1]));
  await errorReachesDashboard(t, collector, siteUrl, ANY_CERTIFICATE);
  for (const path of ['/vf/', '/vf/sign-in', '/vf/api/v1/projects']) assert.equal((await fetch(siteUrl + path)).status, 404);
});
