// The entry of the npm package. The application's bundler copies the two files that it names.
/** @import { Vitalfew } from '../index.js' */
import { install } from './loader/install.js';
import { attempt } from './shared.js';

/**
 * Outside a browser, as when a page is rendered on a server, every call does nothing.
 * @returns {Vitalfew | undefined}
 */
const sdk = () =>
  attempt(
    () => self.location && install({ load: () => [import(GLUE_PATH), fetch(new URL(WASM_PATH, import.meta.url))] }),
  );

/** @type {Vitalfew['init']} */
export const init = (options) => sdk()?.init(options);
/** @type {Vitalfew['capture']} */
export const capture = (error, details) => sdk()?.capture(error, details);
/** @type {Vitalfew['setUser']} */
export const setUser = (user) => sdk()?.setUser(user);
/** @type {Vitalfew['setTag']} */
export const setTag = (name, value) => sdk()?.setTag(name, value);
/** @type {Vitalfew['addBreadcrumb']} */
export const addBreadcrumb = (breadcrumb) => sdk()?.addBreadcrumb(breadcrumb);
/** @type {Vitalfew['beforeSend']} */
export const beforeSend = (hook) => sdk()?.beforeSend(hook);
/** @type {Vitalfew['ignore']} */
export const ignore = (...patterns) => sdk()?.ignore(...patterns);
/** @type {Vitalfew['flush']} */
export const flush = async () => sdk()?.flush() ?? false;
