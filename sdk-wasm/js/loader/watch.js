/** @import { Host, Sighting, StandIn } from '../host.js' */
import { apply, attempt, intercept } from '../shared.js';

/**
 * An error, or a failed reply. Angular's `HttpErrorResponse` and what routers throw have no stack.
 * @param {any} value
 */
const isFailure = (value) =>
  attempt(
    () =>
      ('message' in value && (value.stack || /Error/.test(value.name))) ||
      ('statusText' in value && value.status >= 400),
  );

/**
 * Turns an event, or the arguments of `console.error`, into a sighting. Anything else is passed over.
 * @param {Host} host
 * @param {any} met
 * @param {Partial<Sighting>} [when] From the snippet, which met it earlier.
 */
export const notice = (host, met, when) =>
  attempt(() => {
    const { see } = host;
    const { type, target } = met;
    if (Array.isArray(met)) {
      const value = met.find(isFailure) ?? (host.options.consoleErrors != null ? met.map(String).join(' ') : '');
      if (value) see('console', value, { during: self.event, ...when });
    } else if (type === 'securitypolicyviolation') {
      const url = met.blockedURI;
      // The SDK's own are left out. The page's forbidden WebAssembly is reported by the error that it throws.
      if (!/^wasm-eval|\/vitalfew\./.test(url) && !host.endpoint().startsWith(url)) {
        const message = `${met.effectiveDirective} blocked ${url}`;
        see('csp', { name: 'CSPViolation', message }, { event: met, ...when });
      }
    } else if (target !== self) {
      const url = target.currentSrc || target.src || target.href;
      // An empty `src` stands for the page's own address, and is no failure.
      if (met.isTrusted && url && url !== target.baseURI) {
        const message = `Failed to load ${target.localName} ${url.baseVal ?? url}`;
        see('resource', { name: 'ResourceError', message }, when);
      }
    } else if (host.core) {
      // The core has its own hooks for the rest.
    } else if (type === 'unhandledrejection') {
      see(type, met.reason, when);
    } else if (met.message) {
      const { error, during } = host.escaping ?? {};
      host.escaping = undefined;
      see('onerror', met.error ?? error ?? met.message, { event: met, during, ...when });
    }
  });

/** @param {Host} host */
export const watch = (host) => {
  for (const type of ['error', 'unhandledrejection', 'securitypolicyviolation']) {
    host.listen(self, type, (event) => notice(host, event));
  }
  if (`${host.options.consoleErrors}` !== 'false') {
    intercept(/** @type {StandIn} */ (self.vitalfew).console ?? console, 'error', {
      vitalfewFrame(original, self, args) {
        notice(host, args);
        return apply(original, self, args);
      },
    });
  }
};
