// Holds errors until the core is ready, and reports them plainly if it never is.
/** @import { Host, Sighting } from '../host.js' */
/** @import { Report, Thrown } from '../../index.js' */
/** @typedef {{ sighting: Sighting, thrown: Thrown, site: string, shape: string, exact: string | undefined }} Held */
import { attempt } from '../shared.js';

const BATCH_REPORTS = 10;
const CREDENTIALS_AND_QUERIES = /(\/\/)[^\s/]*@|[?#][^\s=]+=\S*?(?=(:\d+:\d+\)?)?(\s|$))/g;

/**
 * @param {unknown} text
 * @param {number} [length]
 */
const clean = (text, length = 1000) => String(text ?? '').slice(0, length).replace(CREDENTIALS_AND_QUERIES, '$1');

/**
 * Keeps a sighting, or counts it on one like it, by the rule of `src/queue.rs`.
 * @param {Host} host
 * @param {Held[]} held
 * @param {Sighting} sighting
 */
export const hold = (host, held, sighting) => {
  const value = /** @type {any} */ (sighting.value);
  const thrown = attempt(() => ({
    type: clean(value?.name),
    message: clean(value?.message || String(value)),
    stack: clean(value?.stack, 4000).replace(/.+\n?/g, (line) => (host.script && line.includes(host.script) ? '' : line)),
  })) ?? { message: 'Unreadable value', stack: '' };
  const site = sighting.mechanism + sighting.line + thrown.stack.replace(thrown.message, '');
  const shape = thrown.message.replace(/\S*\d\S*/g, '');
  const exact = thrown.message + attempt(() => JSON.stringify([value, sighting.details]));
  const atSite = held.filter((other) => other.site === site);
  const alike = atSite.filter((other) => other.shape === shape);
  const twin = alike.find((other) => other.exact === exact) ?? alike[9] ?? (held[49] && atSite[4]);
  if (twin) twin.sighting.count++;
  else if (!held[99]) held.push({ sighting, thrown, site, shape, exact });
};

/**
 * @param {Host} host
 * @param {Held} held
 * @returns {object[]} The report, unless the page drops it.
 */
const finish = ({ options, ignored, user, tags, visit, newId }, { sighting, thrown }) => {
  const { mechanism, timestamp, count, details, line, column } = sighting;
  const { release, environment } = options;
  const text = `${thrown.type}: ${thrown.message}\n${thrown.stack}`;
  if (ignored.some((pattern) => (typeof pattern === 'string' ? text.includes(pattern) : text.search(pattern) >= 0))) return [];
  /** @type {Report} */
  const report = {
    ...details, ...thrown, mechanism, timestamp, line, column, release, environment, visit, user,
    filename: clean(sighting.filename),
    url: clean(sighting.url),
    tags: { ...tags, ...details?.tags },
  };
  const verdict = attempt(() => options.beforeSend?.(report));
  return verdict === null ? [] : [{ ...(verdict?.message ? verdict : report), id: newId(), count }];
};

/**
 * @param {Host} host
 * @param {string} url
 * @param {object} content
 * @param {unknown} [closing]
 * @returns {boolean | Promise<boolean>}
 */
export const send = (host, url, content, closing) =>
  attempt(() => {
    const body = JSON.stringify(content);
    return (closing && navigator.sendBeacon?.(url, body)) || host.post(url, body).then((reply) => reply.ok, () => false);
  }) ?? false;

/**
 * Sends what is held, and what a trapped core left behind.
 * @param {Host} host
 * @param {Held[]} held
 * @param {unknown} [closing]
 */
export const sendPlain = (host, held, closing) => {
  host.busy = true;
  const reports = [
    ...(host.core ? [] : host.queue.splice(0).map((entry) => entry.report)),
    ...held.splice(0).flatMap((one) => attempt(() => finish(host, one)) ?? []),
  ].map((report) => ({ ...report, sent_at: Date.now() }));
  host.busy = false;
  const replies = [];
  while (reports.length) replies.push(send(host, host.endpoint(), reports.splice(0, BATCH_REPORTS), closing));
  return Promise.all(replies).then((stored) => stored.every(Boolean));
};
