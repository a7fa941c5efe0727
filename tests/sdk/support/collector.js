// Serves the SDK as the collector does, and records what it is sent.
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { DIST } from '../../../sdk-wasm/build/paths.js';
import { contentType, serve, waitFor } from '../../support/browser.js';

/** `VITALFEW_SDK_DIST` names a fresh build to test in place of the committed one. */
export const dist = resolve(process.env.VITALFEW_SDK_DIST ?? DIST);

const CORS = { 'Access-Control-Allow-Origin': '*', 'Access-Control-Expose-Headers': 'Retry-After' };

/** The project's snippet, filled in as the collector does it. */
export const snippet = (collector, attributes = '') =>
  readFileSync(join(dist, 'snippet.html'), 'utf8')
    .replace('{{url}}', collector.url)
    .replace('"{{key}}"', `"KEY" ${attributes}`);

/** Before the SDK, it has errors wait a minute for the core and not 3 seconds, which a cold browser may need. */
export const PATIENT = `<script>{
  const later = setTimeout;
  setTimeout = (callback, wait, ...args) => later(callback, wait === 3000 ? 60000 : wait, ...args);
}</script>`;

export async function mockCollector() {
  const collector = {
    /** Every request: `{ method, path, query, headers, body, time, status }`. */
    requests: [],
    /** What was stored, once for each id. */
    reports: [],
    visits: [],
    caching: 'no-cache',
    /** Gives `[status, headers]` for a batch, or nothing to hang up. May be async. */
    answer: () => [202],
    /** Gives a file's content, or nothing for a 404. May be async. */
    file: (_name, content) => content,

    posts: () => collector.requests.filter(({ path }) => path.endsWith('/api/report')),
    matching: (words) => collector.reports.filter(({ message }) => message.includes(words)),
    count: (words) => collector.matching(words).reduce((sum, { count }) => sum + count, 0),
    report: (words) => waitFor(() => collector.matching(words)[0], `a report of "${words}"`),
    messages: () => collector.reports.map(({ message }) => message).sort(),

    async handle(request, response) {
      const { pathname: path, searchParams: query } = new URL(request.url, 'http://127.0.0.1');
      const body = await text(request).catch(() => '');
      const seen = { method: request.method, path, query, headers: request.headers, body, time: Date.now() };
      collector.requests.push(seen);
      if (request.method === 'GET') {
        const name = path.match(/sdk(\.js|\/[\w.]+)$/)?.[0] ?? 'missing';
        const content = await collector.file(
          name,
          existsSync(join(dist, name)) ? readFileSync(join(dist, name)) : undefined,
        );
        const headers = { ...CORS, 'Content-Type': contentType(name), 'Cache-Control': collector.caching };
        return response.writeHead(content ? 200 : 404, headers).end(content);
      }
      if (!body) return response.writeHead(400).end();
      if (path.endsWith('/visit')) {
        collector.visits.push(JSON.parse(body));
        return response.writeHead(202, CORS).end();
      }
      const batch = JSON.parse(body);
      const [status, headers] = (await collector.answer(batch)) ?? [];
      seen.status = status;
      if (!status) return request.socket.destroy();
      if (status === 202)
        collector.reports.push(...batch.filter(({ id }) => !id || !collector.reports.some((it) => it.id === id)));
      response.writeHead(status, { ...CORS, ...headers }).end();
    },
  };
  return Object.assign(collector, await serve({ '*': collector.handle }));
}
