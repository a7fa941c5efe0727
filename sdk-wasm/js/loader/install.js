// The loader: the public API, and what stands in for the core before it arrives or when it cannot run.
/** @import { Files, Host, Sighting, StandIn, Timed } from '../host.js' */
/** @import { Options, Route, Vitalfew } from '../../index.js' */
/** @import { Held } from './held.js' */
import { apply, attempt } from '../shared.js';
import { hold } from './held.js';
import { sendPlain } from './plain.js';
import { notice, watch } from './watch.js';
import { dispatcher, guard, wrap } from './wrap.js';

/** How long errors wait for the core, or for each other, before they are sent plain. */
const PATIENCE_MS = 3000;
const LONGEST_PAUSE_MS = 300_000;
const EARLY_BREADCRUMBS = 30;

/**
 * Creates the `vitalfew` global, unless another copy of the SDK has. Nothing is watched or sent until `init`.
 * @param {Files} files
 * @returns {Vitalfew}
 */
export const install = (files) => {
  /** @type {StandIn} */
  const earlier = self.vitalfew ?? {};
  if (earlier.init) return /** @type {Vitalfew} */ (earlier);

  const { fetch, addEventListener } = self;
  // A timer of zone.js would keep Angular from ever being stable.
  const setTimeout = self.__zone_symbol__setTimeout ?? self.setTimeout;
  /** @type {Held[]} */
  const held = [];
  /** @type {Timed[]} */
  const breadcrumbs = [];
  /** @type {Options} */
  const options = {};
  /** @type {Promise<unknown> | undefined} Settles when the core is ready, lost or late. */
  let loading;
  /** @type {Route} */
  let route;
  let timer = 0;
  let pause = PATIENCE_MS;

  /** @param {unknown} [closing] */
  const send = async (closing) => {
    const delivered = await sendPlain(host, held, closing);
    pause = delivered ? PATIENCE_MS : Math.min(pause * 2, LONGEST_PAUSE_MS);
    if (!delivered) sendSoon();
    return delivered;
  };
  const sendSoon = () => (timer ||= setTimeout(() => send((timer = 0)), pause));
  /**
   * No timer may run after these events, in which the page's own listeners can still throw, and the core can trap.
   * @param {Sighting['during']} during
   */
  const sendInTime = (during) => (/^pagehide|unload|visibilitychange/.test(during?.type) ? send(true) : sendSoon());

  /** @param {unknown} breadcrumb */
  const addBreadcrumb = (breadcrumb) => {
    /** @type {Timed} */
    const timed = [breadcrumb, Date.now()];
    if (!host.core?.breadcrumb(...timed) && breadcrumbs.push(timed) > EARLY_BREADCRUMBS) breadcrumbs.shift();
  };

  /** @type {Host} */
  const host = {
    options,
    base: '',
    tags: {},
    ignored: [],
    unsent: new Set(),
    dispatch: apply,
    guard: (callback) => guard(host, callback),
    fetch: (url, init) => fetch(url, init),
    later: (callback, milliseconds) => setTimeout(callback, milliseconds),
    listen: (target, type, listener) => addEventListener.call(target, type, listener, true),
    // `randomUUID` is missing on pages without HTTPS.
    newId: () => crypto.getRandomValues(new Uint32Array(3)).join('-'),
    release: () => options.release || self.VITALFEW_RELEASE,
    route: () => attempt(() => (typeof route === 'function' ? route() : route)),
    endpoint: () => {
      const url = options.reportUrl || self.document?.body?.dataset.reportUrl || `${host.base}api/report`;
      return new URL(options.key ? `${url}${url.includes('?') ? '&' : '?'}key=${options.key}` : url, location.href)
        .href;
    },
    see: (mechanism, value, more) => {
      const isSampledOut = host.base && !loading;
      if (isSampledOut || host.busy) return;
      const sighting = {
        mechanism,
        value,
        count: 1,
        timestamp: Date.now(),
        url: location.href,
        route: host.route(),
        ...more,
      };
      if (!host.core?.report(sighting)) {
        hold(held, sighting);
        if (loading) sendInTime(sighting.during);
      }
    },
    fallBack: (event) => {
      host.core = host.busy = undefined;
      host.dispatch = dispatcher(host, files.muted);
      notice(host, event);
      sendInTime(self.event);
    },
  };

  /** @type {Vitalfew} Only `flush` returns something: React would call what an effect returns. */
  const api = {
    init: (given) =>
      void attempt(() => {
        if (host.base) return;
        Object.assign(options, given);
        host.base = (options.url ?? '').replace(/\/?$/, '/');
        if (Math.random() >= (options.sampleRate ?? 1)) return;
        host.ignored = host.ignored.concat(options.ignore || []);
        // The loader is in charge until the core says otherwise.
        host.fallBack();
        watch(host);
        if (`${options.wrap}` !== 'false') wrap(host);
        host.listen(self, 'click', addBreadcrumb);
        for (const type of ['pagehide', 'visibilitychange']) host.listen(self, type, send);
        loading = new Promise((settle) => {
          setTimeout(settle, PATIENCE_MS);
          files
            .load(host.base)
            .then(([glue, wasm]) => glue.start(host, wasm, breadcrumbs, held))
            .then(settle, settle);
        });
      }),
    addBreadcrumb,
    capture: (error, details) =>
      void attempt(() => host.see(details?.mechanism || 'capture', error, { details, during: self.event })),
    setUser: (user) => void (host.user = user),
    setTag: (name, value) => void attempt(() => (host.tags[name] = value?.toString())),
    setRoute: (given) => void (route = given),
    beforeSend: (hook) => void (options.beforeSend = hook),
    ignore: (...patterns) => void host.ignored.push(...patterns),
    flush: async () => {
      if (!loading) return !held[0];
      await loading;
      return new Promise((resolve) => host.core?.flush(resolve) || resolve(send()));
    },
  };

  // The page may have kept a reference to the snippet's stand-in.
  self.vitalfew = Object.assign(earlier, api);
  for (const [name, args] of earlier.q?.splice(0) ?? []) apply(api[name], api, args);
  for (const { met, when } of earlier.early?.splice(0) ?? []) notice(host, met, when);
  return api;
};
