// Runs Sentry's tools so that they speak to one collector and nothing else.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { ROOT } from '../support/collector.js';

/** Resolves to `{ code, output }`. No setting of the user's reaches the command. */
export async function run(command, args, folder, settings) {
  const env = { PATH: process.env.PATH, HOME: folder, NO_COLOR: '1', ...settings };
  const child = spawn(command, args, { cwd: folder, env, stdio: ['ignore', 'pipe', 'pipe'] });
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  return { code, output: stdout + stderr };
}

export function succeeded({ code, output }) {
  assert.equal(code, 0, output);
  return output;
}

/** A function that runs the npm tool `name` in `folder`, with a new token of `scopes`. */
export async function tool(name, collector, folder, scopes = ['upload']) {
  const settings = {
    SENTRY_URL: collector.url,
    SENTRY_AUTH_TOKEN: await collector.token(...scopes),
    SENTRY_ORG: 'acme',
    SENTRY_PROJECT: collector.project.slug,
    SENTRY_DISABLE_UPDATE_CHECK: 'true',
    SENTRY_CLI_NO_UPDATE_CHECK: '1',
    SENTRY_CLI_NO_TELEMETRY: '1',
    DO_NOT_TRACK: '1',
  };
  return (...args) => run(join(ROOT, 'node_modules/.bin', name), args, folder, settings);
}
