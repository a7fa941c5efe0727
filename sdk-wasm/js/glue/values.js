// The core's access to values of unknown shape; see `src/js.rs`. A `number` named for a text is its address there.
import { attempt } from '../shared.js';

/** @type {WebAssembly.Memory} */
let memory;
/** @type {Map<number, string>} */
const literals = new Map();

/** @param {WebAssembly.Memory} coreMemory */
export const readLiteralsFrom = (coreMemory) => (memory = coreMemory);

/** @type {(address: number) => string} An ASCII C string, read once. */
export const literal = (address) => {
  let text = literals.get(address);
  if (text === undefined) {
    const bytes = new Uint8Array(memory.buffer, address);
    literals.set(address, (text = String.fromCharCode(...bytes.subarray(0, bytes.indexOf(0)))));
  }
  return text;
};

/** @type {(source: number) => RegExp} */
export const pattern = (source) => RegExp(literal(source), 'gi');

/** @type {(value: unknown) => string} */
export const text = (value) => attempt(() => String(value ?? '')) ?? '[object]';

/** @type {(template: number, ...values: unknown[]) => string} */
export const format = (template, ...values) => literal(template).replace(/%/g, () => text(values.shift()));

/** @type {(owner: any, key: PropertyKey) => any} */
export const keyed = (owner, key) => attempt(() => owner?.[key]);

/** @type {(owner: unknown, name: number) => any} */
export const field = (owner, name) => keyed(owner, literal(name));

/** @type {(name: number) => any} */
export const global = (name) => field(self, name);

/** @type {(owner: unknown, name: number) => number} */
export const amount = (owner, name) => attempt(() => +field(owner, name)) || 0;

/** @type {(owner: any, key: PropertyKey, value: unknown) => void} */
export const putKeyed = (owner, key, value) => attempt(() => (owner[key] = value));

/** @type {(owner: unknown, name: number, value: unknown) => void} */
export const put = (owner, name, value) => putKeyed(owner, literal(name), value);

/** @type {(owner: any, method: number, ...args: unknown[]) => unknown} */
export const invoke = (owner, method, ...args) => attempt(() => owner?.[literal(method)]?.(...args));

/** @type {(name: number, argument: unknown) => unknown} */
export const construct = (name, argument) => attempt(() => new (global(name))(argument));
