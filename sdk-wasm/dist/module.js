// js/shared.js
var { apply } = Reflect;
var attempt = (action) => {
  try {
    return action();
  } catch {
    return void 0;
  }
};
var intercept = (owner, name, trap) => attempt(() => owner[name] = new Proxy(owner[name], { apply: trap }));
var catching = (host) => (callback, self2, args) => {
  try {
    return apply(callback, self2, args);
  } catch (error) {
    if (host.e?.error !== error) host.e = { error };
    throw error;
  }
};

// js/loader/plain.js
var BATCH_REPORTS = 8;
var TEXT_LENGTH = 3500;
var CREDENTIALS_AND_QUERIES = /(\/\/)[^\s/]*@|[?#][^\s=]+=\S*?(?=(:\d+:\d+\)?)?(\s|$))/g;
var hold = (held, sighting) => {
  const value = (
    /** @type {any} */
    sighting.value
  );
  const message = attempt(() => String(value?.message || value)) || "No message";
  const stack = attempt(() => String(value.stack || "")) || "";
  const site = stack.replace(message, "") || message.replace(/\d/g, "");
  const exact = message + stack + attempt(() => JSON.stringify([value, sighting.details]));
  const twin = held.find((other) => other.t === exact) || held[49] && held.find((other) => other.o === site);
  if (twin) twin.s.count++;
  else if (!held[99]) held.push({ s: sighting, o: site, t: exact, a: { type: attempt(() => value.name), message, stack } });
};
var finish = ({ options, ignored, user, tags }, { s: sighting, a: thrown }) => {
  const text = `${thrown.type}: ${thrown.message}
${thrown.stack}`;
  if (ignored.some((pattern) => attempt(() => pattern && text.replace(pattern, "") !== text))) return null;
  const { details, event } = sighting;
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
    tags: { ...tags, ...details?.tags }
  };
  const verdict = attempt(() => options.beforeSend?.(report));
  return verdict === null || verdict?.message ? verdict : report;
};
var sendPlain = async (host, held, closing) => {
  host.busy = true;
  const reports = [
    ...host.core ? [] : host.queue.splice(0).map((entry) => entry.report),
    ...held.splice(0).map((one) => attempt(() => finish(host, one)))
  ].filter(Boolean);
  host.busy = false;
  const clean = (_, value) => typeof value === "string" ? value.slice(0, TEXT_LENGTH).replace(CREDENTIALS_AND_QUERIES, "$1").replace(/\n?.+/g, (line) => line.includes(host.script) ? "" : line) : value;
  const post = async () => {
    const body = JSON.stringify(reports.splice(0, BATCH_REPORTS), clean);
    return (await host.fetch(host.endpoint(), { method: "POST", body, keepalive: !!closing })).ok;
  };
  const replies = [];
  while (reports[0]) replies.push(post().catch(() => false));
  return (await Promise.all(replies)).every(Boolean);
};

// js/loader/watch.js
var watch = (host) => {
  const { listen, see } = host;
  listen(self, "error", (event) => {
    const { target } = event;
    const url = target.currentSrc || target.src || target.href;
    if (target === self) {
      const { error, during } = host.e ?? {};
      host.e = void 0;
      if (event.message) see("onerror", event.error ?? error ?? event.message, { event, during });
    } else if (event.isTrusted && url && url !== target.baseURI) {
      see("resource", { name: "ResourceError", message: `Failed to load ${target.localName} ${url.baseVal ?? url}` });
    }
  });
  listen(self, "unhandledrejection", (event) => see("unhandledrejection", event.reason));
  listen(self, "securitypolicyviolation", (event) => {
    const url = event.blockedURI;
    if (!/^wasm-eval|\/vitalfew\.\w{10}/.test(url) && !host.endpoint().startsWith(url)) {
      see("csp", { name: "CSPViolation", message: `${event.effectiveDirective} blocked ${url}` }, { event });
    }
  });
  if (`${host.options.consoleErrors ?? false}` !== "false") {
    intercept(console, "error", (original, self2, args) => {
      attempt(() => see("console", args.find((value) => value?.stack) ?? args.map(String).join(" ")));
      return apply(original, self2, args);
    });
  }
};

// js/loader/wrap.js
var guard = (host, callback, timer) => function(...args) {
  let failed = true;
  try {
    const result = typeof callback === "function" ? host.call(callback, this, args) : host.call(callback.handleEvent, callback, args);
    failed = false;
    return result;
  } finally {
    if (failed) {
      (host.e ??= {}).during ??= timer ?? args[0];
      host.later(() => host.e = void 0);
    }
  }
};
var wrap = (host) => {
  const wrappers = /* @__PURE__ */ new WeakMap();
  const targets = EventTarget.prototype;
  const remove = targets.removeEventListener;
  for (const name of ["addEventListener", "removeEventListener"]) {
    intercept(targets, name, (original, self2, args) => {
      const listener = args[1];
      if (Object(listener) === listener) {
        apply(remove, self2, args);
        if (!wrappers.has(listener)) wrappers.set(listener, guard(host, listener));
        args[1] = wrappers.get(listener);
      }
      return apply(original, self2, args);
    });
  }
  for (const name of ["setTimeout", "setInterval", "requestAnimationFrame"]) {
    intercept(self, name, (original, self2, args) => {
      if (typeof args[0] === "function") args[0] = guard(host, args[0], name);
      return apply(original, self2, args);
    });
  }
};

// js/loader/install.js
var PATIENCE_MS = 3e3;
var EARLY_BREADCRUMBS = 30;
var install = (files) => {
  const earlier = self.vitalfew;
  if (earlier?.init) return earlier;
  const { fetch: fetch2, setTimeout, addEventListener } = self;
  const held = [];
  const breadcrumbs = [];
  const options = {};
  let loading;
  let base = "";
  let timer = 0;
  const sendSoon = () => timer ||= setTimeout(() => sendPlain(host, held, timer = 0), PATIENCE_MS);
  const addBreadcrumb2 = (breadcrumb) => {
    const timed = [breadcrumb, Date.now()];
    if (!host.core?.breadcrumb(timed) && breadcrumbs.push(timed) > EARLY_BREADCRUMBS) breadcrumbs.shift();
  };
  const host = {
    options,
    tags: {},
    ignored: [],
    queue: [],
    script: "",
    seen: /* @__PURE__ */ new WeakMap(),
    call: apply,
    guard: (callback) => guard(host, callback),
    fetch: (url, init2) => fetch2(url, init2),
    later: (callback, milliseconds) => setTimeout(callback, milliseconds),
    listen: (target, type, listener) => addEventListener.call(target, type, (event) => attempt(() => listener(event)), true),
    endpoint: () => {
      const url = options.reportUrl || self.document?.body?.dataset.reportUrl || `${base}api/report`;
      return new URL(options.key ? `${url}${url.includes("?") ? "&" : "?"}key=${options.key}` : url, location.href).href;
    },
    see: (mechanism, value, more) => {
      const error = Object(value);
      if (!loading || host.busy || (host.seen.get(error) ?? mechanism) !== mechanism) return;
      host.seen.set(error, mechanism);
      const sighting = { mechanism, value, count: 1, timestamp: Date.now(), url: location.href, ...more };
      if (!host.core?.report(sighting)) {
        hold(held, sighting);
        if (/^pagehide|unload/.test(sighting.during?.type)) sendPlain(host, held, true);
        sendSoon();
      }
    },
    n: () => {
      host.core = host.busy = void 0;
      sendSoon();
    }
  };
  const load = async () => {
    const [glue, wasm] = await Promise.all(files.load(base));
    await glue.start(host, wasm, breadcrumbs, held);
  };
  const api = {
    init: (given) => attempt(() => {
      if (base) return;
      Object.assign(options, given);
      base = (options.url ?? "").replace(/\/?$/, "/");
      if (Math.random() >= (options.sampleRate ?? 1)) return;
      host.script = files.script ?? `${base}sdk.js`;
      host.ignored = host.ignored.concat(options.ignore || []);
      if (!files.r) host.call = catching(host);
      watch(host);
      if (`${options.wrap}` !== "false") wrap(host);
      host.listen(self, "click", addBreadcrumb2);
      for (const type of ["pagehide", "visibilitychange"]) host.listen(self, type, () => sendPlain(host, held, true));
      loading = new Promise((settle) => {
        setTimeout(settle, PATIENCE_MS);
        load().catch(host.n).then(settle);
      });
    }),
    addBreadcrumb: addBreadcrumb2,
    capture: (error, details) => attempt(() => host.see("capture", error, { details, during: self.event })),
    setUser: (user) => host.user = user,
    setTag: (name, value) => attempt(() => host.tags[name] = value?.toString()),
    beforeSend: (hook) => options.beforeSend = hook,
    ignore: (...patterns) => host.ignored.push(...patterns),
    flush: async () => {
      await loading;
      return new Promise((resolve) => host.core?.flush(resolve) || resolve(sendPlain(host, held)));
    }
  };
  self.vitalfew = earlier?.q ? Object.assign(earlier, api) : api;
  if (files.options) api.init(files.options);
  for (const [name, args] of earlier?.q?.splice(0) ?? []) apply(api[name], api, args);
  return api;
};

// js/module.js
var sdk = () => attempt(
  () => self.location && install({ load: () => [import("./sdk/vitalfew.20165fed20.js"), fetch(new URL("./sdk/vitalfew.20165fed20.wasm", import.meta.url))] })
);
var init = (options) => sdk()?.init(options);
var capture = (error, details) => sdk()?.capture(error, details);
var setUser = (user) => sdk()?.setUser(user);
var setTag = (name, value) => sdk()?.setTag(name, value);
var addBreadcrumb = (breadcrumb) => sdk()?.addBreadcrumb(breadcrumb);
var beforeSend = (hook) => sdk()?.beforeSend(hook);
var ignore = (...patterns) => sdk()?.ignore(...patterns);
var flush = async () => sdk()?.flush() ?? false;
export {
  addBreadcrumb,
  beforeSend,
  capture,
  flush,
  ignore,
  init,
  setTag,
  setUser
};
