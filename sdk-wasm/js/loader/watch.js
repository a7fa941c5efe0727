/** @import { Host } from '../host.js' */
import { apply, attempt, intercept } from '../shared.js';

/**
 * Turns the browser's events into sightings. Listeners leave `window.onerror` to the page.
 * @param {Host} host
 */
export const watch = (host) => {
  const { listen, see } = host;

  listen(self, 'error', (event) => {
    const { target, error, message } = event;
    if (target === self) {
      const escaped = host.escaping ?? {};
      host.escaping = undefined;
      if ('error' in escaped && (error ?? escaped.error) === escaped.error) {
        // The event's position may be that of the wrapper's rethrow.
        see('onerror', escaped.error, { event, during: escaped.during });
      } else if (message) {
        const { filename, lineno: line, colno: column } = event;
        see('onerror', error ?? message, { event, during: escaped.during, filename, line, column });
      }
    } else {
      const url = target.currentSrc || target.src || target.href;
      if (event.isTrusted && url) {
        see('resource', { name: 'ResourceError', message: `Failed to load ${target.localName} ${url.baseVal ?? url}` });
      }
    }
  });

  listen(self, 'unhandledrejection', (event) => see('unhandledrejection', event.reason));

  listen(self, 'securitypolicyviolation', (event) => {
    const { blockedURI: url, sourceFile: filename, lineNumber: line, columnNumber: column } = event;
    // Forbidden WebAssembly is ours; the page's own is reported by the error that it throws.
    if (url !== 'wasm-eval' && !host.isOwn(url)) {
      const message = `${event.effectiveDirective} blocked ${url || 'inline'}`;
      see('csp', { name: 'CSPViolation', message }, { filename, line, column });
    }
  });

  if (host.options.consoleErrors) {
    intercept(console, 'error', (original, self, args) => {
      attempt(() => see('console', args.find((value) => value?.stack) ?? args.map(String).join(' ')));
      return apply(original, self, args);
    });
  }
};
