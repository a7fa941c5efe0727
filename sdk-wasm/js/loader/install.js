/** @import { Files, Host, Timed } from '../host.js' */
/** @import { Options, Vitalfew } from '../../index.js' */
/** @import { Held } from './plain.js' */
import { apply, attempt, catching } from '../shared.js';
import { hold, sendPlain } from './plain.js';
import { watch } from './watch.js';
import { guard, wrap } from './wrap.js';

/** How long errors wait for the core, or for each other, before they are sent plain. */
const PATIENCE_MS = 3000;
const EARLY_BREADCRUMBS = 30;

/**
 * Creates the `vitalfew` global, unless another copy of the SDK has.
 * @param {Files} files
 * @returns {Vitalfew}
 */
export const install = (files) => {
  const earlier = self.vitalfew;
  if (earlier?.init) return earlier;

  const { fetch, setTimeout, addEventListener } = self;
  /** @type {Held[]} */
  const held = [];
  /** @type {Timed[]} */
  const breadcrumbs = [];
  /** @type {Options} */
  const options = {};
  /** @type {Promise<unknown> | undefined} Settles when the core is ready, lost or late. */
  let loading;
  let base = '';
  let timer = 0;

  const sendSoon = () => (timer ||= setTimeout(() => sendPlain(host, held, (timer = 0)), PATIENCE_MS));

  /** @param {unknown} breadcrumb */
  const addBreadcrumb = (breadcrumb) => {
    /** @type {Timed} */
    const timed = [breadcrumb, Date.now()];
    if (!host.core?.breadcrumb(timed) && breadcrumbs.push(timed) > EARLY_BREADCRUMBS) breadcrumbs.shift();
  };

  /** @type {Host} */
  const host = {
    options,
    tags: {},
    ignored: [],
    queue: [],
    script: '',
    seen: new WeakMap(),
    call: apply,
    guard: (callback) => guard(host, callback),
    fetch: (url, init) => fetch(url, init),
    later: (callback, milliseconds) => setTimeout(callback, milliseconds),
    listen: (target, type, listener) =>
      addEventListener.call(target, type, (event) => attempt(() => listener(event)), true),
    endpoint: () => {
      const url = options.reportUrl || self.document?.body?.dataset.reportUrl || `${base}api/report`;
      return new URL(options.key ? `${url}${url.includes('?') ? '&' : '?'}key=${options.key}` : url, location.href)
        .href;
    },
    see: (mechanism, value, more) => {
      const error = Object(value);
      // A page may capture an error, log it and throw it on.
      if (!loading || host.busy || (host.seen.get(error) ?? mechanism) !== mechanism) return;
      host.seen.set(error, mechanism);
      const sighting = { mechanism, value, count: 1, timestamp: Date.now(), url: location.href, ...more };
      if (!host.core?.report(sighting)) {
        hold(held, sighting);
        // No timer runs after `pagehide`, where the page's own listeners can still throw.
        if (/^pagehide|unload/.test(sighting.during?.type)) sendPlain(host, held, true);
        sendSoon();
      }
    },
    fallBack: () => {
      host.core = host.busy = undefined;
      sendSoon();
    },
  };

  const load = async () => {
    const [glue, wasm] = await Promise.all(files.load(base));
    await glue.start(host, wasm, breadcrumbs, held);
  };

  /** @type {Vitalfew} */
  const api = {
    init: (given) =>
      attempt(() => {
        if (base) return;
        Object.assign(options, given);
        base = (options.url ?? '').replace(/\/?$/, '/');
        if (Math.random() >= (options.sampleRate ?? 1)) return;
        host.script = files.script ?? `${base}sdk.js`;
        host.ignored = host.ignored.concat(options.ignore || []);
        // What a muted script throws again, the page's own handlers would see as "Script error."
        if (!files.muted) host.call = catching(host);
        watch(host);
        if (`${options.wrap}` !== 'false') wrap(host);
        host.listen(self, 'click', addBreadcrumb);
        for (const type of ['pagehide', 'visibilitychange']) host.listen(self, type, () => sendPlain(host, held, true));
        loading = new Promise((settle) => {
          setTimeout(settle, PATIENCE_MS);
          load().catch(host.fallBack).then(settle);
        });
      }),
    addBreadcrumb,
    capture: (error, details) => attempt(() => host.see('capture', error, { details, during: self.event })),
    setUser: (user) => (host.user = user),
    setTag: (name, value) => attempt(() => (host.tags[name] = value?.toString())),
    beforeSend: (hook) => (options.beforeSend = hook),
    ignore: (...patterns) => host.ignored.push(...patterns),
    flush: async () => {
      await loading;
      return new Promise((resolve) => host.core?.flush(resolve) || resolve(sendPlain(host, held)));
    },
  };

  // The page may have kept a reference to the snippet's stand-in.
  self.vitalfew = earlier?.q ? Object.assign(earlier, api) : api;
  if (files.options) api.init(files.options);
  for (const [name, args] of earlier?.q?.splice(0) ?? []) apply(api[name], api, args);
  return api;
};
