// The real binary on loopback. It uses PostgreSQL if VITALFEW_TEST_POSTGRES names a server, and SQLite otherwise.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { waitFor } from './browser.js';
import { freePort } from './ports.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BINARY = process.env.VITALFEW_BIN ?? join(ROOT, 'target/release/vitalfew');
export const POSTGRES = process.env.VITALFEW_TEST_POSTGRES;
export const TOKEN = 'the-admin-token-of-the-tests';

const cleanUps = new WeakMap();

/** Runs `cleanUp` when the test `t` ends, the latest first. */
export function afterwards(t, cleanUp) {
  if (!cleanUps.has(t)) {
    cleanUps.set(t, []);
    t.after(async () => {
      for (const each of cleanUps.get(t)) await each();
    });
  }
  cleanUps.get(t).unshift(cleanUp);
}

export function scratchFolder(t) {
  const folder = mkdtempSync(join(tmpdir(), 'vitalfew-test-'));
  afterwards(t, () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export const psql = (url, sql) => String(execFileSync('psql', ['-XAtq', '-v', 'ON_ERROR_STOP=1', url, '-c', sql])).trim();

export function newDatabase(t, server = POSTGRES) {
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  psql(server, `CREATE DATABASE ${name}`);
  afterwards(t, () => psql(server, `DROP DATABASE ${name} WITH (FORCE)`));
  return Object.assign(new URL(server), { pathname: name }).href;
}

export const newSqlite = (t) => ['--data', join(scratchFolder(t), 'data')];
/** The flags of an empty store on the back end under test. */
export const newStorage = (t) => (POSTGRES ? ['--database-url', newDatabase(t)] : newSqlite(t));

/** Runs a command of the binary to its end. Resolves to `{ code, stdout, stderr }`. */
export async function vitalfew(args, { input, ...options } = {}) {
  const child = spawn(BINARY, args, options);
  child.stdin.on('error', () => {}).end(input);
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  return { code, stdout, stderr };
}

/** A report of a bug that no other word shares. */
export const bug = (word, more = {}) => ({
  type: 'Error',
  message: `${word} broke`,
  stack: `Error: ${word} broke\n    at ${word}Handler (https://shop.example/${word}.js:10:5)`,
  ...more,
});

export class Collector {
  stdout = '';
  stderr = '';

  /** `wrapper` is a command that the binary is run through. */
  constructor({ port, storage, flags = [], env = {}, wrapper = [], binary = BINARY, cwd }) {
    Object.assign(this, { port, storage, flags, env, wrapper, binary, cwd, url: `http://127.0.0.1:${port}` });
  }

  async start() {
    const [command, ...args] = [...this.wrapper, this.binary, 'serve', '--listen', `127.0.0.1:${this.port}`];
    const env = { ...process.env, VITALFEW_ADMIN_TOKEN: TOKEN, VITALFEW_RATE_LIMIT: '0', ...this.env };
    this.process = spawn(command, [...args, ...this.storage, ...this.flags], { env, cwd: this.cwd });
    this.exited = once(this.process, 'close');
    for (const stream of ['stdout', 'stderr']) this.process[stream].on('data', (more) => (this[stream] += more));
    await waitFor(() => {
      assert.equal(this.process.exitCode, null, `the collector stopped: ${this.stderr}`);
      return this.request('GET', '/healthz').catch(() => null);
    }, 'the collector to start');
    return this;
  }

  /** Resolves to the exit code. */
  async stop(signal = 'SIGKILL') {
    this.process.kill(signal);
    return (await this.exited)[0];
  }

  /** An object is sent as JSON, and a JSON reply is parsed. Resolves to `{ status, headers, body }`. */
  async request(method, path, body, headers = {}) {
    const isRaw = typeof body === 'string' || body instanceof Uint8Array || body instanceof FormData;
    const options = { method, headers, body: isRaw ? body : JSON.stringify(body), redirect: 'manual' };
    const reply = await fetch(this.url + path, options);
    const content = await reply.text();
    const isJson = /json/.test(reply.headers.get('content-type')) && content;
    return { status: reply.status, headers: reply.headers, body: isJson ? JSON.parse(content) : content };
  }

  /** A path that starts with `/` is under the API's root, and any other is under this collector's project. */
  api(method, path, body, token = TOKEN) {
    const full = path.startsWith('/') ? path : `/projects/${this.project.slug}${path && '/'}${path}`;
    return this.request(method, `/api/v1${full}`, body, { Authorization: `Bearer ${token}` });
  }

  /** The same, for a call that must succeed. Resolves to its body. */
  async ok(method, path, body) {
    const reply = await this.api(method, path, body);
    assert.ok(reply.status < 300, `${method} ${path}: ${reply.status} ${JSON.stringify(reply.body)}`);
    return reply.body;
  }

  post(body, headers) {
    return this.request('POST', `/api/report?key=${this.project.key}`, body, headers);
  }

  /** Sends reports that must be acknowledged. */
  async report(...reports) {
    const reply = await this.post(reports);
    assert.equal(reply.status, 202, JSON.stringify(reply.body));
    assert.equal(reply.body.invalid, 0, JSON.stringify(reply.body));
    return reply.body;
  }

  async groups(query = '') {
    return (await this.ok('GET', `groups?${query}`)).groups;
  }

  /** Each group's count, by its title. */
  async counts(query) {
    return Object.fromEntries((await this.groups(query)).map(({ title, count }) => [title, count]));
  }

  async token(...scopes) {
    return (await this.ok('POST', 'tokens', { name: 'test', scopes })).token;
  }

  /** Waits until no variant is left to be identified again. */
  regrouped() {
    return waitFor(async () => (await this.ok('GET', 'regroup')).waiting === 0, 'regrouping to end', 90);
  }

  /** Runs a command on this collector's store. */
  run(...args) {
    return vitalfew([...args, ...this.storage]);
  }

  /** Runs SQL behind the collector's back. */
  sql(statement) {
    const [flag, place] = this.storage;
    if (flag === '--database-url') return psql(place, statement);
    return String(execFileSync('sqlite3', ['-cmd', '.timeout 5000', join(place, 'vitalfew.db'), statement])).trim();
  }

  async signInLink() {
    return (await this.run('sign-in-link', '--public-url', this.url)).stdout.trim();
  }
}

/** Starts a collector that ends with the test `t`. It gets a project named Shop, unless `project` is given or null. */
export async function startCollector(t, { storage = newStorage(t), project, ...options } = {}) {
  const collector = new Collector({ port: await freePort(), storage, ...options });
  afterwards(t, () => collector.stop());
  await collector.start();
  collector.project = project === undefined ? await collector.ok('POST', '/projects', { name: 'Shop' }) : project;
  return collector;
}
