// The entry of `sdk.js`: a script tag in a page, or `importScripts` in a worker.
/** @import { Options } from '../index.js' */
import { install } from './loader/install.js';
import { attempt } from './shared.js';

/**
 * @param {HTMLScriptElement} tag
 * @returns {Options}
 */
const optionsOf = ({ src, dataset }) => ({
  url: new URL('.', src).href,
  ...Object.fromEntries(Object.entries(dataset).map(([name, value]) => [name, value !== 'false' && value])),
  ignore: dataset.ignore?.split('|').filter(Boolean),
});

/** @param {string} base */
const prefix = (base) => new URL(`${base}sdk/${CORE_NAME}`, location.href).href;

attempt(() => {
  const tag = /** @type {HTMLScriptElement | undefined} */ (self.document?.currentScript);
  install({
    options: tag ? optionsOf(tag) : undefined,
    script: tag?.src.split('?')[0],
    muted: !tag || (tag.crossOrigin === null && !tag.src.startsWith(`${location.origin}/`)),
    prefix,
    load: (base) => [import(`${prefix(base)}.js`), fetch(`${prefix(base)}.wasm`)],
  });
});
