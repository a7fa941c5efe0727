// A throwaway PostgreSQL server on loopback.
import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort } from './collector.js';

const DEBIAN = '/usr/lib/postgresql';

function program(name) {
  const newest = existsSync(DEBIAN) && Math.max(...readdirSync(DEBIAN).map(Number));
  return newest ? join(DEBIAN, String(newest), 'bin', name) : name;
}

/** PostgreSQL refuses to run as root. */
function asOrdinaryUser(command, args, cwd) {
  const line = process.getuid() === 0 ? ['runuser', '-u', 'nobody', '--', command, ...args] : [command, ...args];
  execFileSync(line[0], line.slice(1), { cwd, stdio: ['ignore', 'ignore', 'pipe'] });
}

/** Resolves to `{ url, certificate, start, stop, remove }`. With `tls`, it has a self-signed certificate for 127.0.0.1. */
export async function startPostgres({ tls = false } = {}) {
  const [folder, port] = [mkdtempSync(join(tmpdir(), 'vitalfew-postgres-')), await freePort()];
  chmodSync(folder, 0o777);
  const run = (command, ...args) => asOrdinaryUser(command, args, folder);
  run(program('initdb'), '--no-sync', '--auth=trust', '--username=postgres', '--encoding=UTF8', '--no-locale', 'data');
  if (tls) {
    const request = 'req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=test -keyout data/server.key -out data/server.crt';
    const extensions = ['subjectAltName=IP:127.0.0.1', 'basicConstraints=CA:FALSE'];
    run('openssl', ...request.split(' '), ...extensions.flatMap((extension) => ['-addext', extension]));
  }
  const settings = `-p ${port} -k ${folder} -c listen_addresses=127.0.0.1 -c ssl=${tls}`;
  const server = {
    url: `postgres://postgres@127.0.0.1:${port}/postgres`,
    certificate: join(folder, 'data/server.crt'),
    start: () => run(program('pg_ctl'), 'start', '-D', 'data', '-l', 'log', '-o', settings),
    stop: () => run(program('pg_ctl'), 'stop', '-D', 'data', '-m', 'immediate'),
    remove() {
      if (existsSync(join(folder, 'data/postmaster.pid'))) server.stop();
      rmSync(folder, { recursive: true });
    },
  };
  server.start();
  return server;
}
