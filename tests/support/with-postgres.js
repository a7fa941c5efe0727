// Runs a command with VITALFEW_TEST_POSTGRES naming a throwaway server.
import { spawnSync } from 'node:child_process';
import { startPostgres } from './postgres.js';

const [command, ...args] = process.argv.slice(2);
const server = await startPostgres();
// The command gets the interrupt too; this process must outlive it to clean up.
process.on('SIGINT', () => {});
const { status } = spawnSync(command, args, { stdio: 'inherit', env: { ...process.env, VITALFEW_TEST_POSTGRES: server.url } });
server.remove();
process.exit(status ?? 1);
