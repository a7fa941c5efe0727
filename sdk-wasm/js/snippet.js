// The inline script of the snippet. It keeps calls and errors for the loader, and fetches that without holding the page
// up. Its text is the same for every project, so that one hash allows it in a Content-Security-Policy.
/** @import { Early, StandIn } from './host.js' */
import { apply, attempt, intercept } from './shared.js';

/** @type {Exclude<keyof StandIn, 'q' | 'early' | 'console'>[]} */
const CALLS = ['capture', 'setUser', 'setTag', 'setRoute', 'addBreadcrumb', 'beforeSend', 'ignore', 'flush'];
const QUEUED_CALLS = 1000;
/** Once this many errors are kept, repeats are only counted. Twice as many is the most. */
const EARLY_ERRORS = 100;

/** @param {any} logged */
const mayBeFailure = (logged) => logged?.stack || logged?.status;

/**
 * The event of an element that failed to load, as it is now: the page's own handler may give it a placeholder.
 * @param {any} event
 */
const frozen = ({ type, isTrusted, target: { currentSrc, src, href, baseURI, localName } }) => {
  const address = currentSrc || src || (href?.baseVal ?? href);
  return { type, isTrusted, message: address, target: { src: address, baseURI, localName } };
};

attempt(() => {
  const options = { ...document.currentScript?.dataset };
  /** @type {StandIn} */
  const standIn = (self.vitalfew ||= /** @type {any} */ ({}));
  if (standIn.init || standIn.early) return standIn.init?.(options);

  const calls = (standIn.q ||= []);
  calls.unshift(['init', [options]]);
  for (const name of CALLS) {
    /** @type {(...args: unknown[]) => any} */
    standIn[name] = (...args) => {
      // The page may have kept this function, which the loader has replaced by now.
      if (standIn.init) return apply(/** @type {Function} */ (standIn[name]), standIn, args);
      if (calls.length < QUEUED_CALLS) calls.push([name, args]);
      if (name === 'flush') return Promise.resolve(false);
    };
  }

  /** @type {Early[]} */
  const early = (standIn.early = []);
  /** @param {any} met */
  const keep = (met) =>
    standIn.init ||
    attempt(() => {
      if (met.type === 'error' && met.target !== self) met = frozen(met);
      const error = attempt(() => met.error ?? met.reason ?? met.blockedURI ?? met.find(mayBeFailure));
      const likeness = `${met.type}${met.message}${attempt(() => (error.stack ? error.stack + error.digest : JSON.stringify(error)))}`;
      const twin = early[EARLY_ERRORS] && early.find((other) => other.likeness === likeness);
      if (twin) twin.when.count++;
      else if (!early[2 * EARLY_ERRORS]) {
        early.push({ met, likeness, when: { count: 1, timestamp: Date.now(), url: location.href } });
      }
    });
  for (const type of ['error', 'unhandledrejection', 'securitypolicyviolation']) addEventListener(type, keep, true);
  if (options.consoleErrors !== 'false') {
    // A page may keep this wrapper, as Next.js does, and would then pass by one that the loader put above it.
    const beneath = (standIn.console = { error: console.error });
    intercept(console, 'error', {
      vitalfewFrame(_, self, args) {
        keep(args);
        return apply(beneath.error, self, args);
      },
    });
  }

  // `load` waits for a script tag, and in Firefox and Safari for an import. It waits for no fetch, which fills the cache.
  const loader = `${options.url?.replace(/[/]$/, '')}/sdk.js`;
  fetch(loader)
    .then((reply) => reply.text())
    .then(() => import(loader))
    .catch(() => {});
});
