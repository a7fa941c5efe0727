// The entry of `sdk.js`: a script tag in a page, or `importScripts` in a worker.
import { install } from './loader/install.js';
import { attempt } from './shared.js';

attempt(() => {
  const tag = /** @type {HTMLScriptElement | undefined} */ (self.document?.currentScript);
  install({
    options: tag && { url: new URL('.', tag.src).href, ...tag.dataset },
    script: tag?.src,
    muted: !tag || (tag.crossOrigin === null && !tag.src.startsWith(`${location.origin}/`)),
    load: (base) => [import(`${base}sdk/${CORE_NAME}.js`), fetch(`${base}sdk/${CORE_NAME}.wasm`)],
  });
});
