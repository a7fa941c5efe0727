// What the core cannot do from WebAssembly. The page's own calls never pass through it, so a trap breaks none.
/** @import { Callable, Host, Sighting, Timed } from '../host.js' */
/** @typedef {{ memory: WebAssembly.Memory, start(host: Host, global: unknown): void, run(handler: number, context: unknown, value: unknown): void }} Exports */
import { apply, catching, intercept } from '../shared.js';

/** @type {Host} */
let host;
/** @type {Exports} */
let core;
/** @type {Map<number, string>} */
const literals = new Map();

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
  host.call = catching(host);
  core.start(host, self);
  for (const timed of breadcrumbs.splice(0)) host.core?.breadcrumb(timed);
  while (held[0] && host.core?.report(held[0].sighting)) held.shift();
};

/**
 * An ASCII C string of the core's, read once.
 * @param {number} address
 */
export const literal = (address) => {
  let text = literals.get(address);
  if (text === undefined) {
    const bytes = new Uint8Array(core.memory.buffer, address);
    literals.set(address, (text = String.fromCharCode(...bytes.subarray(0, bytes.indexOf(0)))));
  }
  return text;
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
