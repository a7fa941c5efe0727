// js/shared.js
var { apply } = Reflect;
var attempt = (action) => {
  try {
    return action();
  } catch {
    return void 0;
  }
};
var ownFrame = (holder) => Object.values(holder)[0];
var intercept = (owner, name, trap) => attempt(() => owner[name] = new Proxy(owner[name], { apply: ownFrame(trap) }));

// js/loader/held.js
var CROWDED = 50;
var CAPACITY = 100;
var seen = /* @__PURE__ */ new WeakMap();
var hold = (held, sighting) => {
  const { value, details } = sighting;
  const first = seen.get(value);
  if (first) {
    if (first.mechanism === "console") Object.assign(first, sighting, { count: first.count });
    return;
  }
  seen.set(Object(value), sighting);
  const message = attempt(() => String(value?.message || value)) || "No message";
  const stack = attempt(() => String(value.stack || "")) || "";
  const digest = attempt(() => value.digest?.toString());
  const site = (stack.replace(message, "") || message.replace(/\d/g, "")) + digest;
  const exact = message + site + attempt(() => JSON.stringify([value, details]));
  const twin = held.find((other) => other.i === exact) || held[CROWDED - 1] && held.find((other) => other.w === site);
  if (twin) twin.v.count += sighting.count;
  else if (!held[CAPACITY - 1]) {
    held.push({
      v: sighting,
      w: site,
      i: exact,
      y: { type: attempt(() => value.name), message, stack, fields: { digest } }
    });
  }
};

// js/loader/plain.js
var BATCH_REPORTS = 8;
var BACKLOG = 50;
var TEXT_LENGTH = 3500;
var CREDENTIALS_AND_QUERIES = /(\/\/)[^\s/]*@|[?#][^\s=]+=\S*?(?=(:\d+:\d+\)?)?(\s|$))/g;
var OWN_FRAMES = /\n?.*vitalfewFrame.*/g;
var clean = (_, value) => typeof value === "string" ? value.slice(0, TEXT_LENGTH).replace(CREDENTIALS_AND_QUERIES, "$1").replace(OWN_FRAMES, "") : value;
var finish = (host, { v: sighting, y: thrown }) => {
  const { m: options, user } = host;
  const text = `${thrown.type}: ${thrown.message}
${thrown.stack}`;
  if (host.u.some((pattern) => attempt(() => pattern && text.replace(pattern, "") !== text))) return;
  const { details, event, during, mechanism, count, timestamp, url, route } = sighting;
  const report = {
    ...thrown,
    mechanism,
    count,
    timestamp,
    url,
    route,
    // After a wrapper's rethrow, the position is the wrapper's.
    ...!during && { filename: event?.filename, line: event?.lineno },
    release: host.release(),
    environment: options.environment,
    user: attempt(() => user && { id: `${user.id}` }),
    tags: { ...host.tags, ...details?.tags },
    fingerprint: details?.fingerprint,
    component_stack: details?.componentStack
  };
  const verdict = attempt(() => options.beforeSend?.(report));
  if (verdict !== null) {
    host.b.add(JSON.parse(JSON.stringify({ ...verdict?.message ? verdict : report, id: host.g() }, clean)));
  }
};
var sendPlain = async (host, held, closing) => {
  if (host.n) return true;
  host.t = true;
  if (host.b.size < BACKLOG) for (; held[0]; held.shift()) attempt(() => finish(host, held[0]));
  host.t = false;
  const post = async (batch) => {
    const body = JSON.stringify(batch);
    if (closing) return navigator.sendBeacon(host.s(), body);
    const { ok, status } = await host.fetch(host.s(), { method: "POST", body });
    if (status < 500 && status !== 429) for (const report of batch) host.b.delete(report);
    return ok;
  };
  const reports = [...host.b];
  const replies = [];
  while (reports[0]) replies.push(post(reports.splice(0, BATCH_REPORTS)).catch(() => false));
  return (await Promise.all(replies)).every(Boolean) && !held[0];
};

// js/loader/watch.js
var isFailure = (value) => attempt(
  () => "message" in value && (value.stack || /Error/.test(value.name)) || "statusText" in value && value.status >= 400
);
var notice = (host, met, when) => attempt(() => {
  const { p: see } = host;
  const { type, target } = met;
  if (Array.isArray(met)) {
    const value = met.find(isFailure) ?? (host.m.consoleErrors != null ? met.map(String).join(" ") : "");
    if (value) see("console", value, { during: self.event, ...when });
  } else if (type === "securitypolicyviolation") {
    const url = met.blockedURI;
    if (!/^wasm-eval|\/vitalfew\./.test(url) && !host.s().startsWith(url)) {
      const message = `${met.effectiveDirective} blocked ${url}`;
      see("csp", { name: "CSPViolation", message }, { event: met, ...when });
    }
  } else if (target !== self) {
    const url = target.currentSrc || target.src || target.href;
    if (met.isTrusted && url && url !== target.baseURI) {
      const message = `Failed to load ${target.localName} ${url.baseVal ?? url}`;
      see("resource", { name: "ResourceError", message }, when);
    }
  } else if (host.n) {
  } else if (type === "unhandledrejection") {
    see(type, met.reason, when);
  } else if (met.message) {
    const { error, during } = host.o ?? {};
    host.o = void 0;
    see("onerror", met.error ?? error ?? met.message, { event: met, during, ...when });
  }
});
var watch = (host) => {
  for (const type of ["error", "unhandledrejection", "securitypolicyviolation"]) {
    host.f(self, type, (event) => notice(host, event));
  }
  if (`${host.m.consoleErrors}` !== "false") {
    intercept(
      /** @type {StandIn} */
      self.vitalfew.console ?? console,
      "error",
      {
        vitalfewFrame(original, self2, args) {
          notice(host, args);
          return apply(original, self2, args);
        }
      }
    );
  }
};

// js/loader/wrap.js
var dispatcher = (host, muted) => ownFrame({
  vitalfewFrame(callback, self2, args, during) {
    let error;
    let failed = true;
    try {
      let result;
      if (muted) result = apply(callback, self2, args);
      else {
        try {
          result = apply(callback, self2, args);
        } catch (thrown) {
          error = thrown;
          throw thrown;
        }
      }
      failed = false;
      return result;
    } finally {
      if (failed) {
        host.o = { error, during };
        host.d(() => host.o = void 0);
      }
    }
  }
});
var guard = (host, callback, timer) => ownFrame({
  /** @param {unknown[]} args */
  vitalfewFrame(...args) {
    return typeof callback === "function" ? host.r(callback, this, args, timer ?? args[0]) : host.r(callback.handleEvent, callback, args, args[0]);
  }
});
var wrap = (host) => {
  const wrappers = /* @__PURE__ */ new WeakMap();
  const targets = EventTarget.prototype;
  const remove = targets.removeEventListener;
  for (const name of ["addEventListener", "removeEventListener"]) {
    intercept(targets, name, {
      vitalfewFrame(original, self2, args) {
        const listener = args[1];
        if (Object(listener) === listener) {
          apply(remove, self2, args);
          if (!wrappers.has(listener)) wrappers.set(listener, guard(host, listener));
          args[1] = wrappers.get(listener);
        }
        return apply(original, self2, args);
      }
    });
  }
  for (const name of ["setTimeout", "setInterval", "requestAnimationFrame"]) {
    intercept(self, name, {
      vitalfewFrame(original, self2, args) {
        if (typeof args[0] === "function") args[0] = guard(host, args[0], name);
        return apply(original, self2, args);
      }
    });
  }
};

// js/loader/install.js
var PATIENCE_MS = 3e3;
var LONGEST_PAUSE_MS = 3e5;
var EARLY_BREADCRUMBS = 30;
var install = (files) => {
  const earlier = self.vitalfew ?? {};
  if (earlier.init) return (
    /** @type {Vitalfew} */
    earlier
  );
  const { fetch: fetch2, addEventListener } = self;
  const setTimeout = self.__zone_symbol__setTimeout ?? self.setTimeout;
  const held = [];
  const breadcrumbs = [];
  const options = {};
  let loading;
  let route;
  let timer = 0;
  let pause = PATIENCE_MS;
  const send = async (closing) => {
    const delivered = await sendPlain(host, held, closing);
    pause = delivered ? PATIENCE_MS : Math.min(pause * 2, LONGEST_PAUSE_MS);
    if (!delivered) sendSoon();
    return delivered;
  };
  const sendSoon = () => timer ||= setTimeout(() => send(timer = 0), pause);
  const sendInTime = (during) => /^pagehide|unload|visibilitychange/.test(during?.type) ? send(true) : sendSoon();
  const addBreadcrumb2 = (breadcrumb) => {
    const timed = [breadcrumb, Date.now()];
    if (!host.n?.breadcrumb(...timed) && breadcrumbs.push(timed) > EARLY_BREADCRUMBS) breadcrumbs.shift();
  };
  const host = {
    m: options,
    e: "",
    tags: {},
    u: [],
    b: /* @__PURE__ */ new Set(),
    r: apply,
    c: (callback) => guard(host, callback),
    fetch: (url, init2) => fetch2(url, init2),
    d: (callback, milliseconds) => setTimeout(callback, milliseconds),
    f: (target, type, listener) => addEventListener.call(target, type, listener, true),
    // `randomUUID` is missing on pages without HTTPS.
    g: () => crypto.getRandomValues(new Uint32Array(3)).join("-"),
    release: () => options.release || self.VITALFEW_RELEASE,
    route: () => attempt(() => typeof route === "function" ? route() : route),
    s: () => {
      const url = options.reportUrl || self.document?.body?.dataset.reportUrl || `${host.e}api/report`;
      return new URL(options.key ? `${url}${url.includes("?") ? "&" : "?"}key=${options.key}` : url, location.href).href;
    },
    p: (mechanism, value, more) => {
      const isSampledOut = host.e && !loading;
      if (isSampledOut || host.t) return;
      const sighting = {
        mechanism,
        value,
        count: 1,
        timestamp: Date.now(),
        url: location.href,
        route: host.route(),
        ...more
      };
      if (!host.n?.report(sighting)) {
        hold(held, sighting);
        if (loading) sendInTime(sighting.during);
      }
    },
    l: (event) => {
      host.n = host.t = void 0;
      host.r = dispatcher(host, files.h);
      notice(host, event);
      sendInTime(self.event);
    }
  };
  const api = {
    init: (given) => void attempt(() => {
      if (host.e) return;
      Object.assign(options, given);
      host.e = (options.url ?? "").replace(/\/?$/, "/");
      if (Math.random() >= (options.sampleRate ?? 1)) return;
      host.u = host.u.concat(options.ignore || []);
      host.l();
      watch(host);
      if (`${options.wrap}` !== "false") wrap(host);
      host.f(self, "click", addBreadcrumb2);
      for (const type of ["pagehide", "visibilitychange"]) host.f(self, type, send);
      loading = new Promise((settle) => {
        setTimeout(settle, PATIENCE_MS);
        files.load(host.e).then(([glue, wasm]) => glue.start(host, wasm, breadcrumbs, held)).then(settle, settle);
      });
    }),
    addBreadcrumb: addBreadcrumb2,
    capture: (error, details) => void attempt(() => host.p(details?.mechanism || "capture", error, { details, during: self.event })),
    setUser: (user) => void (host.user = user),
    setTag: (name, value) => void attempt(() => host.tags[name] = value?.toString()),
    setRoute: (given) => void (route = given),
    beforeSend: (hook) => void (options.beforeSend = hook),
    ignore: (...patterns) => void host.u.push(...patterns),
    flush: async () => {
      if (!loading) return !held[0];
      await loading;
      return new Promise((resolve) => host.n?.flush(resolve) || resolve(send()));
    }
  };
  self.vitalfew = Object.assign(earlier, api);
  for (const [name, args] of earlier.q?.splice(0) ?? []) apply(api[name], api, args);
  for (const { met, when } of earlier.early?.splice(0) ?? []) notice(host, met, when);
  return api;
};

// js/module.js
async function compileCore() {
  try {
    return await WebAssembly.compileStreaming(fetch(new URL("./sdk/vitalfew.464062ec1c.wasm", import.meta.url)));
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    const { base64 } = await import("./sdk/inlined.js");
    return WebAssembly.compile(Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)));
  }
}
var sdk = () => attempt(() => self.location && install({ load: () => Promise.all([import("./sdk/vitalfew.464062ec1c.js"), compileCore()]) }));
var init = (options) => void sdk()?.init(options);
var capture = (error, details) => void sdk()?.capture(error, details);
var setUser = (user) => void sdk()?.setUser(user);
var setTag = (name, value) => void sdk()?.setTag(name, value);
var setRoute = (route) => void sdk()?.setRoute?.(route);
var addBreadcrumb = (breadcrumb) => void sdk()?.addBreadcrumb(breadcrumb);
var beforeSend = (hook) => void sdk()?.beforeSend(hook);
var ignore = (...patterns) => void sdk()?.ignore(...patterns);
var flush = async () => sdk()?.flush() ?? false;
export {
  addBreadcrumb,
  beforeSend,
  capture,
  flush,
  ignore,
  init,
  setRoute,
  setTag,
  setUser
};
