/** @import { Callable, Host } from './host.js' */

export const { apply } = Reflect;

/**
 * @template T
 * @param {() => T} action
 * @returns {T | undefined} Nothing if it throws.
 */
export const attempt = (action) => {
  try {
    return action();
  } catch {
    return undefined;
  }
};

/**
 * Intercepts a method, where there is one. A proxy keeps its name, length and properties.
 * @param {any} owner
 * @param {string} name
 * @param {(original: Callable, self: any, args: any[]) => unknown} trap
 */
export const intercept = (owner, name, trap) => attempt(() => (owner[name] = new Proxy(owner[name], { apply: trap })));

/**
 * Calls the page's functions and notes what they throw, which `window.onerror` may not be shown.
 * @param {Host} host
 * @returns {Host['call']}
 */
export const catching = (host) => (callback, self, args) => {
  try {
    return apply(callback, self, args);
  } catch (error) {
    if (host.escaping?.error !== error) host.escaping = { error };
    throw error;
  }
};
