// Holds errors until the core is ready, and reports them plainly if it never is.
/** @import { Host, Sighting } from '../host.js' */
/** @import { Report, Thrown } from '../../index.js' */
/** @typedef {{ sighting: Sighting, thrown: Thrown, site: string, exact: string }} Held */
import { attempt } from '../shared.js';

const BATCH_REPORTS = 8;
const TEXT_LENGTH = 3500;
const CREDENTIALS_AND_QUERIES = /(\/\/)[^\s/]*@|[?#][^\s=]+=\S*?(?=(:\d+:\d+\)?)?(\s|$))/g;

/**
 * Keeps a sighting or counts it on its twin. With 50 held, any error of the same site will do, and 100 is the most.
 * @param {Held[]} held
 * @param {Sighting} sighting
 */
export const hold = (held, sighting) => {
  const value = /** @type {any} */ (sighting.value);
  const message = attempt(() => String(value?.message || value)) || 'No message';
  const stack = attempt(() => String(value.stack || '')) || '';
  const site = stack.replace(message, '') || message.replace(/\d/g, '');
  const exact = message + stack + attempt(() => JSON.stringify([value, sighting.details]));
  const twin = held.find((other) => other.exact === exact) || (held[49] && held.find((other) => other.site === site));
  if (twin) twin.sighting.count++;
  else if (!held[99]) held.push({ sighting, site, exact, thrown: { type: attempt(() => value.name), message, stack } });
};

/**
 * @param {Host} host
 * @param {Held} held
 * @returns {Report | null}
 */
const finish = ({ options, ignored, user, tags }, { sighting, thrown }) => {
  const text = `${thrown.type}: ${thrown.message}\n${thrown.stack}`;
  if (ignored.some((pattern) => attempt(() => pattern && text.replace(pattern, '') !== text))) return null;
  const { details, event } = sighting;
  /** @type {Report} */
  const report = {
    ...details,
    ...thrown,
    mechanism: sighting.mechanism,
    count: sighting.count,
    url: sighting.url,
    filename: event?.filename,
    line: event?.lineno,
    release: options.release,
    environment: options.environment,
    user: attempt(() => user && { id: `${user.id}` }),
    tags: { ...tags, ...details?.tags },
  };
  const verdict = attempt(() => options.beforeSend?.(report));
  return verdict === null || verdict?.message ? verdict : report;
};

/**
 * Sends what is held, and what a trapped core left behind, once.
 * @param {Host} host
 * @param {Held[]} held
 * @param {unknown} [closing]
 */
export const sendPlain = async (host, held, closing) => {
  host.busy = true;
  const reports = [
    ...(host.core ? [] : host.queue.splice(0).map((entry) => entry.report)),
    ...held.splice(0).map((one) => attempt(() => finish(host, one))),
  ].filter(Boolean);
  host.busy = false;

  /** @type {(name: string, value: unknown) => unknown} */
  const clean = (_, value) =>
    typeof value === 'string'
      ? value
          .slice(0, TEXT_LENGTH)
          .replace(CREDENTIALS_AND_QUERIES, '$1')
          .replace(/\n?.+/g, (line) => (line.includes(host.script) ? '' : line))
      : value;
  const post = async () => {
    const body = JSON.stringify(reports.splice(0, BATCH_REPORTS), clean);
    return (await host.fetch(host.endpoint(), { method: 'POST', body, keepalive: !!closing })).ok;
  };
  const replies = [];
  while (reports[0]) replies.push(post().catch(() => false));
  return (await Promise.all(replies)).every(Boolean);
};
