// Throwaway PostgreSQL servers on loopback.
import { execFile, execFileSync } from 'node:child_process';
import { appendFileSync, chmodSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { freePort } from './ports.js';

const DEBIAN = '/usr/lib/postgresql';
const execute = promisify(execFile);

function program(name) {
  const newest = existsSync(DEBIAN) && Math.max(...readdirSync(DEBIAN).map(Number));
  return newest ? join(DEBIAN, String(newest), 'bin', name) : name;
}

/** PostgreSQL and PgBouncer refuse to run as root, so for root these options of `spawn` name `nobody`. */
export const ORDINARY_USER = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : {};

/** Runs SQL without holding up the tests that run beside it. Resolves to the output. */
export const sql = async (url, statement) => (await execute('psql', ['-XAtq', '-v', 'ON_ERROR_STOP=1', url, '-c', statement])).stdout.trim();

/**
 * Starts an empty server, or a streaming standby of `standbyOf`.
 * `prepare(server)` runs before the first start, and may resolve to lines for postgresql.conf. `access` is pg_hba.conf.
 */
export async function startPostgres({ standbyOf, prepare, access } = {}) {
  const [folder, port] = [mkdtempSync(join(tmpdir(), 'vitalfew-postgres-')), await freePort()];
  chmodSync(folder, 0o777);
  const run = (command, ...args) => execute(command, args, { cwd: folder, ...ORDINARY_USER });
  const control = (...args) => run(program('pg_ctl'), '-D', 'data', ...args);
  const server = {
    folder,
    port,
    url: `postgres://postgres@127.0.0.1:${port}/postgres`,
    run,
    start: () => control('start', '-l', 'log', '-o', `-p ${port} -k ${folder} -c listen_addresses=127.0.0.1`),
    stop: (mode = 'immediate') => control('stop', '-m', mode),
    promote: () => control('promote'),
    remove() {
      const running = existsSync(join(folder, 'data/postmaster.pid'));
      if (running) execFileSync(program('pg_ctl'), ['stop', '-D', 'data', '-m', 'immediate'], { cwd: folder, ...ORDINARY_USER });
      rmSync(folder, { recursive: true });
    },
  };
  if (standbyOf) await run(program('pg_basebackup'), '-d', standbyOf.url, '-D', 'data', '-R', '--checkpoint=fast', '--no-sync');
  else await run(program('initdb'), '--no-sync', '--auth=trust', '--username=postgres', '--encoding=UTF8', '--no-locale', 'data');
  if (access) writeFileSync(join(folder, 'data/pg_hba.conf'), access.join('\n'));
  appendFileSync(join(folder, 'data/postgresql.conf'), ((await prepare?.(server)) ?? []).map((line) => `${line}\n`).join(''));
  await server.start();
  return server;
}
