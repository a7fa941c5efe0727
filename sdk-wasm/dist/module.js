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
    if (host.escaping?.error !== error) host.escaping = { error };
    throw error;
  }
};

// js/loader/plain.js
var BATCH_REPORTS = 10;
var CREDENTIALS_AND_QUERIES = /(\/\/)[^\s/]*@|[?#][^\s=]+=\S*?(?=(:\d+:\d+\)?)?(\s|$))/g;
var clean = (text, length = 1e3) => String(text ?? "").slice(0, length).replace(CREDENTIALS_AND_QUERIES, "$1");
var hold = (host, held, sighting) => {
  const value = (
    /** @type {any} */
    sighting.value
  );
  const thrown = attempt(() => ({
    type: clean(value?.name),
    message: clean(value?.message || String(value)),
    stack: clean(value?.stack, 4e3).replace(/.+\n?/g, (line) => host.script && line.includes(host.script) ? "" : line)
  })) ?? { message: "Unreadable value", stack: "" };
  const site = sighting.mechanism + sighting.line + thrown.stack.replace(thrown.message, "");
  const shape = thrown.message.replace(/\S*\d\S*/g, "");
  const exact = thrown.message + attempt(() => JSON.stringify([value, sighting.details]));
  const atSite = held.filter((other) => other.site === site);
  const alike = atSite.filter((other) => other.shape === shape);
  const twin = alike.find((other) => other.exact === exact) ?? alike[9] ?? (held[49] && atSite[4]);
  if (twin) twin.sighting.count++;
  else if (!held[99]) held.push({ sighting, thrown, site, shape, exact });
};
var finish = ({ options, ignored, user, tags, visit, newId }, { sighting, thrown }) => {
  const { mechanism, timestamp, count, details, line, column } = sighting;
  const { release, environment } = options;
  const text = `${thrown.type}: ${thrown.message}
${thrown.stack}`;
  if (ignored.some((pattern) => typeof pattern === "string" ? text.includes(pattern) : text.search(pattern) >= 0)) return [];
  const report = {
    ...details,
    ...thrown,
    mechanism,
    timestamp,
    line,
    column,
    release,
    environment,
    visit,
    user,
    filename: clean(sighting.filename),
    url: clean(sighting.url),
    tags: { ...tags, ...details?.tags }
  };
  const verdict = attempt(() => options.beforeSend?.(report));
  return verdict === null ? [] : [{ ...verdict?.message ? verdict : report, id: newId(), count }];
};
var send = (host, url, content, closing) => attempt(() => {
  const body = JSON.stringify(content);
  return closing && navigator.sendBeacon?.(url, body) || host.post(url, body).then((reply) => reply.ok, () => false);
}) ?? false;
var sendPlain = (host, held, closing) => {
  host.busy = true;
  const reports = [
    ...host.core ? [] : host.queue.splice(0).map((entry) => entry.report),
    ...held.splice(0).flatMap((one) => attempt(() => finish(host, one)) ?? [])
  ].map((report) => ({ ...report, sent_at: Date.now() }));
  host.busy = false;
  const replies = [];
  while (reports.length) replies.push(send(host, host.endpoint(), reports.splice(0, BATCH_REPORTS), closing));
  return Promise.all(replies).then((stored) => stored.every(Boolean));
};

// js/loader/watch.js
var watch = (host) => {
  const { listen, see } = host;
  listen(self, "error", (event) => {
    const { target, error, message } = event;
    if (target === self) {
      const escaped = host.escaping ?? {};
      host.escaping = void 0;
      if ("error" in escaped && (error ?? escaped.error) === escaped.error) {
        see("onerror", escaped.error, { event, during: escaped.during });
      } else if (message) {
        const { filename, lineno: line, colno: column } = event;
        see("onerror", error ?? message, { event, during: escaped.during, filename, line, column });
      }
    } else {
      const url = target.currentSrc || target.src || target.href;
      if (event.isTrusted && url) {
        see("resource", { name: "ResourceError", message: `Failed to load ${target.localName} ${url.baseVal ?? url}` });
      }
    }
  });
  listen(self, "unhandledrejection", (event) => see("unhandledrejection", event.reason));
  listen(self, "securitypolicyviolation", (event) => {
    const { blockedURI: url, sourceFile: filename, lineNumber: line, columnNumber: column } = event;
    if (url !== "wasm-eval" && !host.isOwn(url)) {
      const message = `${event.effectiveDirective} blocked ${url || "inline"}`;
      see("csp", { name: "CSPViolation", message }, { filename, line, column });
    }
  });
  if (host.options.consoleErrors) {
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
      (host.escaping ??= {}).during ??= timer ?? args[0];
      host.later(() => host.escaping = void 0);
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
var PATIENCE_MS = 4e3;
var EARLY_BREADCRUMBS = 30;
var install = (files) => {
  const earlier = self.vitalfew;
  if (earlier?.loaded) return earlier;
  const { fetch: fetch2, setTimeout, addEventListener, document } = self;
  const held = [];
  const breadcrumbs = [];
  let loading;
  let base = "";
  let started = false;
  let closed = false;
  let plainDelay = 0;
  let plainTimer = 0;
  const visitUrl = () => host.endpoint().replace(/\/report(?=\?|$)/, "/visit");
  const sendPlainSoon = () => {
    plainTimer ||= host.later(() => {
      plainTimer = 0;
      plainDelay &&= Math.min(plainDelay + 1e3, 3e4);
      sendPlain(host, held);
    }, plainDelay || PATIENCE_MS);
  };
  const addBreadcrumb2 = (breadcrumb) => {
    const timed = [breadcrumb, Date.now()];
    if (!host.core?.breadcrumb(timed) && breadcrumbs.push(timed) > EARLY_BREADCRUMBS) breadcrumbs.shift();
  };
  const host = {
    options: {},
    tags: {},
    ignored: [],
    script: files.script,
    queue: [],
    seen: /* @__PURE__ */ new WeakMap(),
    call: apply,
    guard: (callback) => guard(host, callback),
    newId: () => crypto.getRandomValues(new Uint32Array(3)).join("-"),
    post: (url, body) => fetch2(url, { method: "POST", body, credentials: "omit", signal: AbortSignal.timeout?.(3e4) }),
    later: (callback, milliseconds) => setTimeout(callback, milliseconds),
    listen: (target, type, listener) => apply(addEventListener, target, [type, (event) => attempt(() => listener(event)), true]),
    endpoint() {
      const { reportUrl = document?.body?.dataset.reportUrl, key } = host.options;
      const url = new URL(reportUrl || `${base}api/report`, location.href);
      if (key) url.searchParams.set("key", key);
      return url.href;
    },
    isOwn: (url) => [host.endpoint(), visitUrl(), files.prefix(base)].some((own) => url.startsWith(own.split("?")[0])),
    see(mechanism, value, more) {
      const error = Object(value);
      if (!loading || host.busy || (host.seen.get(error) ?? mechanism) !== mechanism) return;
      host.seen.set(error, mechanism);
      const sighting = { mechanism, value, count: 1, timestamp: Date.now(), url: location.href, ...more };
      if (host.core?.report(sighting)) return;
      hold(host, held, sighting);
      if (closed) sendPlain(host, held, true);
      else sendPlainSoon();
    },
    fallBack() {
      host.core = void 0;
      host.busy = false;
      plainDelay = 1e3;
      plainTimer = 0;
      sendPlainSoon();
    }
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
  const init2 = (options) => {
    if (started) return;
    started = true;
    Object.assign(host.options, options);
    if (Math.random() >= (options.sampleRate ?? 1)) return;
    base = (options.url ?? "").replace(/\/?$/, "/");
    host.ignored.push(...options.ignore ?? []);
    if (!files.muted) host.call = catching(host);
    watch(host);
    if (options.wrap !== false) wrap(host);
    loading = new Promise((settle) => {
      host.later(settle, PATIENCE_MS);
      (options.wasm === false ? Promise.reject() : load()).catch(host.fallBack).then(settle);
    });
    if (!document) return;
    host.listen(self, "click", addBreadcrumb2);
    host.listen(self, "pageshow", () => closed = false);
    host.listen(self, "pagehide", () => sendPlain(host, held, closed = true));
    host.listen(self, "visibilitychange", () => document.hidden && sendPlain(host, held, true));
    if (options.visits === false) return;
    host.visit = host.newId();
    if (document.body) ping();
    else host.listen(self, "DOMContentLoaded", ping);
  };
  const methods = {
    init: init2,
    addBreadcrumb: addBreadcrumb2,
    capture: (error, details) => host.see("capture", error, { details, during: self.event }),
    setUser: (user) => void (host.user = user),
    setTag: (name, value) => void (host.tags[name] = value),
    beforeSend: (hook) => void (host.options.beforeSend = hook ?? void 0),
    ignore: (...patterns) => void host.ignored.push(...patterns),
    flush: async () => {
      await loading;
      return new Promise((resolve) => host.core?.flush(resolve) || resolve(attempt(() => sendPlain(host, held)) ?? false));
    }
  };
  const api = (
    /** @type {any} */
    self.vitalfew = earlier?.q ? earlier : (
      /** @type {any} */
      {}
    )
  );
  api.loaded = true;
  for (const [name, method] of Object.entries(methods)) {
    api[name] = /** @type {Callable} */
    ((...args) => attempt(() => apply(method, api, args)));
  }
  if (files.options) api.init(files.options);
  for (const [name, args] of api.q?.splice(0) ?? []) api[name](...args);
  return api;
};

// js/module.js
var wasmUrl = () => new URL("./sdk/vitalfew.836be6dd9f.wasm", import.meta.url).href;
var sdk = () => attempt(() => self.location && install({ prefix: wasmUrl, load: () => [import("./sdk/vitalfew.836be6dd9f.js"), fetch(wasmUrl())] }));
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
