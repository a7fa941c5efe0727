'use client';
/** @import * as Types from './types/next.js' */
import { unstable_rethrow, useParams, usePathname } from 'next/navigation.js';
import { Fragment, createElement, useInsertionEffect } from 'react';
import { init as start, setRoute } from 'vitalfew';
import { announceRelease } from './built-release.js';
import { routeOf } from './next-route.js';
import { ErrorBoundary } from './react.js';

/** @type {typeof Types.init} */
export function init(options) {
  announceRelease(process.env.VITALFEW_RELEASE);
  start(options);
}

function RouteName() {
  const route = routeOf(usePathname() ?? '', useParams() ?? {});
  // The earliest kind of effect, so that the route is set before the page's own effects and boundaries run.
  useInsertionEffect(() => void setRoute(route), [route]);
  return null;
}

class PageBoundary extends ErrorBoundary {
  /** @param {unknown} error */
  static getDerivedStateFromError(error) {
    // `redirect()` and `notFound()` work by throwing.
    unstable_rethrow(error);
    return ErrorBoundary.getDerivedStateFromError(error);
  }
}

/** @type {typeof Types.Vitalfew} */
export function Vitalfew({ children }) {
  // On the server, reading the parameters would keep a layout from being prerendered.
  const routeName = createElement(typeof window === 'undefined' ? () => null : RouteName);
  return createElement(Fragment, null, routeName, createElement(PageBoundary, null, children));
}
