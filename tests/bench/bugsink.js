// Bugsink in its single-server form, on loopback, with its quotas lifted and its phone-home off.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { waitFor } from '../support/browser.js';
import { afterwards } from '../support/collector.js';
import { freePort } from '../support/ports.js';

const VERSION = '2.6.2';
const SETTINGS = `
USE_X_REAL_IP = False
BUGSINK["PHONEHOME"] = False
for scope in ["", "PER_PROJECT_"]:
    for period in ["5_MINUTES", "HOUR", "MONTH"]:
        BUGSINK[f"MAX_EVENTS_{scope}PER_{period}"] = 10**9
`;

export async function startBugsink(run, folder) {
  const [port, options] = [await freePort(), { cwd: folder, env: { ...process.env, PYTHONPATH: folder } }];
  const tool = (name) => join(folder, 'venv/bin', name);
  const call = (name, ...args) => String(execFileSync(tool(name), args, options)).trim();
  const python = (code) => call('bugsink-manage', 'shell', '-v', '0', '-c', code);
  execFileSync('python3', ['-m', 'venv', 'venv'], options);
  call('pip', 'install', '--quiet', '--disable-pip-version-check', `bugsink==${VERSION}`);
  call('bugsink-create-conf', '--template', 'singleserver', '--host', '127.0.0.1', '--base-dir', folder);
  appendFileSync(join(folder, 'bugsink_conf.py'), SETTINGS);
  call('bugsink-manage', 'migrate');
  call('bugsink-manage', 'migrate', 'snappea', '--database=snappea');
  const project = 'Project.objects.create(name="Trips", retention_max_event_count=10**7)';
  const key = python(`from projects.models import Project; print(${project}.sentry_key.hex)`);

  for (const [name, ...args] of [['gunicorn', `--bind=127.0.0.1:${port}`, '--workers=2', 'bugsink.wsgi'], ['bugsink-runsnappea']]) {
    const child = spawn(tool(name), args, { ...options, stdio: 'ignore' });
    afterwards(run, () => child.kill('SIGINT') && once(child, 'exit'));
  }
  await waitFor(() => fetch(`http://127.0.0.1:${port}/health/ready`).catch(() => null), 'Bugsink to start');
  const stored = () => Number(python('from events.models import Event; print(Event.objects.count())'));
  return { dsn: `http://${key}@127.0.0.1:${port}/1`, version: VERSION, stored };
}
