// Wrappers go on at once, since most listeners are added before the core has loaded.
/** @import { Callable, Host } from '../host.js' */
import { apply, intercept } from '../shared.js';

/**
 * @param {Host} host
 * @param {Callable | EventListenerObject} callback
 * @param {string} [timer]
 * @returns {Callable}
 */
export const guard = (host, callback, timer) =>
  function (...args) {
    let failed = true;
    try {
      const result =
        typeof callback === 'function'
          ? host.call(callback, this, args)
          : host.call(callback.handleEvent, callback, args);
      failed = false;
      return result;
    } finally {
      if (failed) {
        (host.escaping ??= {}).during ??= timer ?? args[0];
        host.later(() => (host.escaping = undefined));
      }
    }
  };

/** @param {Host} host */
export const wrap = (host) => {
  /** @type {WeakMap<object, Callable>} */
  const wrappers = new WeakMap();
  const targets = EventTarget.prototype;
  const remove = targets.removeEventListener;

  for (const name of ['addEventListener', 'removeEventListener']) {
    intercept(targets, name, (original, self, args) => {
      const listener = args[1];
      if (Object(listener) === listener) {
        // It may have been added unwrapped, before the SDK ran.
        apply(remove, self, args);
        if (!wrappers.has(listener)) wrappers.set(listener, guard(host, listener));
        args[1] = wrappers.get(listener);
      }
      return apply(original, self, args);
    });
  }

  for (const name of ['setTimeout', 'setInterval', 'requestAnimationFrame']) {
    intercept(self, name, (original, self, args) => {
      if (typeof args[0] === 'function') args[0] = guard(host, args[0], name);
      return apply(original, self, args);
    });
  }
};
