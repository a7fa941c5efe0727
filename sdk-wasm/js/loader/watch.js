/** @import { Host } from '../host.js' */
import { apply, attempt, intercept } from '../shared.js';

/**
 * Turns the browser's events into sightings. Listeners leave `window.onerror` to the page.
 * @param {Host} host
 */
export const watch = (host) => {
  const { listen, see } = host;

  listen(self, 'error', (event) => {
    const { target } = event;
    const url = target.currentSrc || target.src || target.href;
    if (target === self) {
      const { error, during } = host.escaping ?? {};
      host.escaping = undefined;
      if (event.message) see('onerror', event.error ?? error ?? event.message, { event, during });
    } else if (event.isTrusted && url && url !== target.baseURI) {
      // An empty `src` stands for the page's own address, and is no failure.
      see('resource', { name: 'ResourceError', message: `Failed to load ${target.localName} ${url.baseVal ?? url}` });
    }
  });

  listen(self, 'unhandledrejection', (event) => see('unhandledrejection', event.reason));

  listen(self, 'securitypolicyviolation', (event) => {
    const url = event.blockedURI;
    // The SDK's own are left out. The page's forbidden WebAssembly is reported by the error that it throws.
    if (!/^wasm-eval|\/vitalfew\.\w{10}/.test(url) && !host.endpoint().startsWith(url)) {
      see('csp', { name: 'CSPViolation', message: `${event.effectiveDirective} blocked ${url}` }, { event });
    }
  });

  if (`${host.options.consoleErrors ?? false}` !== 'false') {
    intercept(console, 'error', (original, self, args) => {
      attempt(() => see('console', args.find((value) => value?.stack) ?? args.map(String).join(' ')));
      return apply(original, self, args);
    });
  }
};
