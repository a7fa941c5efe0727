/** @import { Callable, Files, Host } from '../host.js' */
/** @import { Options, Vitalfew } from '../../index.js' */
/** @import { Held } from './plain.js' */
import { apply, attempt, catching } from '../shared.js';
import { hold, send, sendPlain } from './plain.js';
import { watch } from './watch.js';
import { guard, wrap } from './wrap.js';

/** How long errors wait for the core before they are sent plain. */
const PATIENCE_MS = 4000;
const EARLY_BREADCRUMBS = 30;

/**
 * Creates the `vitalfew` global, unless another copy of the SDK has.
 * @param {Files} files
 * @returns {Vitalfew}
 */
export const install = (files) => {
  const earlier = self.vitalfew;
  if (earlier?.loaded) return earlier;

  const { fetch, setTimeout, addEventListener, document } = self;
  /** @type {Held[]} */
  const held = [];
  /** @type {[unknown, number][]} */
  const breadcrumbs = [];
  /** @type {Promise<unknown> | undefined} Settles when the core is ready, lost or late. */
  let loading;
  let base = '';
  let started = false;
  let closed = false;
  let plainDelay = 0;
  let plainTimer = 0;

  const visitUrl = () => host.endpoint().replace(/\/report(?=\?|$)/, '/visit');

  const sendPlainSoon = () => {
    plainTimer ||= host.later(() => {
      plainTimer = 0;
      plainDelay &&= Math.min(plainDelay + 1000, 30000);
      sendPlain(host, held);
    }, plainDelay || PATIENCE_MS);
  };

  /** @param {unknown} breadcrumb */
  const addBreadcrumb = (breadcrumb) => {
    /** @type {[unknown, number]} */
    const timed = [breadcrumb, Date.now()];
    if (!host.core?.breadcrumb(timed) && breadcrumbs.push(timed) > EARLY_BREADCRUMBS) breadcrumbs.shift();
  };

  /** @type {Host} */
  const host = {
    options: {},
    tags: {},
    ignored: [],
    script: files.script,
    queue: [],
    seen: new WeakMap(),
    call: apply,
    guard: (callback) => guard(host, callback),
    newId: () => crypto.getRandomValues(new Uint32Array(3)).join('-'),
    post: (url, body) => fetch(url, { method: 'POST', body, credentials: 'omit', signal: AbortSignal.timeout?.(30000) }),
    later: (callback, milliseconds) => setTimeout(callback, milliseconds),
    listen: (target, type, listener) =>
      apply(addEventListener, target, [type, (/** @type {Event} */ event) => attempt(() => listener(event)), true]),
    endpoint() {
      const { reportUrl = document?.body?.dataset.reportUrl, key } = host.options;
      const url = new URL(reportUrl || `${base}api/report`, location.href);
      if (key) url.searchParams.set('key', key);
      return url.href;
    },
    isOwn: (url) => [host.endpoint(), visitUrl(), files.prefix(base)].some((own) => url.startsWith(own.split('?')[0])),
    see(mechanism, value, more) {
      const error = Object(value);
      // A page may capture an error, log it and throw it on.
      if (!loading || host.busy || (host.seen.get(error) ?? mechanism) !== mechanism) return;
      host.seen.set(error, mechanism);
      const sighting = { mechanism, value, count: 1, timestamp: Date.now(), url: location.href, ...more };
      if (host.core?.report(sighting)) return;
      hold(host, held, sighting);
      if (closed) sendPlain(host, held, true);
      else sendPlainSoon();
    },
    fallBack() {
      host.core = undefined;
      host.busy = false;
      plainDelay = 1000;
      plainTimer = 0;
      sendPlainSoon();
    },
  };

  const load = async () => {
    const [glue, wasm] = await Promise.all(files.load(base));
    const core = await glue.start(host, await wasm.arrayBuffer());
    breadcrumbs.splice(0).forEach(core.breadcrumb);
    held.push(...held.splice(0).filter(({ sighting }) => !core.report(sighting)));
  };

  const ping = () => {
    const { release, environment } = host.options;
    if (visitUrl() !== host.endpoint()) send(host, visitUrl(), { id: host.visit, release, environment }, true);
  };

  /** @param {Options} options */
  const init = (options) => {
    if (started) return;
    started = true;
    Object.assign(host.options, options);
    if (Math.random() >= (options.sampleRate ?? 1)) return;
    base = (options.url ?? '').replace(/\/?$/, '/');
    host.ignored.push(...(options.ignore ?? []));
    // What a muted script throws again, the page's own handlers would see as "Script error."
    if (!files.muted) host.call = catching(host);
    watch(host);
    if (options.wrap !== false) wrap(host);
    loading = new Promise((settle) => {
      host.later(settle, PATIENCE_MS);
      (options.wasm === false ? Promise.reject() : load()).catch(host.fallBack).then(settle);
    });
    if (!document) return;
    host.listen(self, 'click', addBreadcrumb);
    host.listen(self, 'pageshow', () => (closed = false));
    host.listen(self, 'pagehide', () => sendPlain(host, held, (closed = true)));
    host.listen(self, 'visibilitychange', () => document.hidden && sendPlain(host, held, true));
    if (options.visits === false) return;
    host.visit = host.newId();
    // `<body>` may name the address.
    if (document.body) ping();
    else host.listen(self, 'DOMContentLoaded', ping);
  };

  /** @type {Vitalfew} */
  const methods = {
    init,
    addBreadcrumb,
    capture: (error, details) => host.see('capture', error, { details, during: self.event }),
    setUser: (user) => void (host.user = user),
    setTag: (name, value) => void (host.tags[name] = value),
    beforeSend: (hook) => void (host.options.beforeSend = hook ?? undefined),
    ignore: (...patterns) => void host.ignored.push(...patterns),
    flush: async () => {
      await loading;
      return new Promise((resolve) => host.core?.flush(resolve) || resolve(attempt(() => sendPlain(host, held)) ?? false));
    },
  };

  // The page may have kept a reference to the snippet's stand-in.
  const api = /** @type {any} */ (self.vitalfew = earlier?.q ? earlier : /** @type {any} */ ({}));
  api.loaded = true;
  for (const [name, method] of Object.entries(methods)) {
    api[name] = /** @type {Callable} */ ((...args) => attempt(() => apply(method, api, args)));
  }
  if (files.options) api.init(files.options);
  for (const [name, args] of api.q?.splice(0) ?? []) api[name](...args);
  return api;
};
