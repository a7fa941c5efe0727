// What the core cannot do from WebAssembly. The page's own calls never pass through it, so a trap breaks none.
/** @import { Callable, Host, Sighting, Timed } from '../host.js' */
/**
 * @typedef {object} Exports
 * @property {WebAssembly.Memory} memory
 * @property {(host: Host, global: unknown) => void} start
 * @property {(handler: number, context: unknown, value: unknown) => void} run
 */
import { apply, catching, intercept } from '../shared.js';
import { readLiteralsFrom } from './values.js';

/** @type {Host} */
let host;
/** @type {Exports} */
let core;

/**
 * Starts the core, and hands it what the loader has held.
 * @param {Exports} exports
 * @param {Host} loader
 * @param {Timed[]} breadcrumbs
 * @param {{ sighting: Sighting }[]} held
 */
export const connect = (exports, loader, breadcrumbs, held) => {
  host = loader;
  core = exports;
  readLiteralsFrom(exports.memory);
  host.call = catching(host);
  core.start(host, self);
  for (const timed of breadcrumbs.splice(0)) host.core?.breadcrumb(timed);
  while (held[0] && host.core?.report(held[0].sighting)) held.shift();
};

/**
 * The only way into the core. Whatever escapes it leaves its state unknown, so the loader takes over.
 * @param {number} handler
 * @param {unknown} context
 * @returns {(value: unknown) => boolean}
 */
export const callback = (handler, context) => (value) => {
  if (!host.core) return false;
  try {
    core.run(handler, context, value);
    return true;
  } catch {
    host.fallBack();
    return false;
  }
};

/**
 * Gives `notify` the receiver and arguments of each call that returns.
 * @param {unknown} owner
 * @param {string} name
 * @param {Callable} notify
 */
export const spy = (owner, name, notify) =>
  intercept(owner, name, (original, self, args) => {
    const result = apply(original, self, args);
    notify([self, ...args]);
    return result;
  });

/**
 * Gives `notify` the outcome and arguments of each fetch. A failure that the page does not handle stays unhandled.
 * @param {Callable} notify
 */
export const spyOnFetch = (notify) =>
  intercept(self, 'fetch', (original, self, args) =>
    Promise.resolve(apply(original, self, args)).then(
      (response) => {
        notify([response, ...args]);
        return response;
      },
      (error) => {
        notify([error, ...args]);
        throw error;
      },
    ),
  );
