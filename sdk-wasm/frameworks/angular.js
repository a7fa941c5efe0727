/** @import { ActivatedRouteSnapshot } from '@angular/router' */
/** @import * as Types from './types/angular.js' */
import { ErrorHandler, Injector, inject, makeEnvironmentProviders, provideEnvironmentInitializer } from '@angular/core';
import { Router } from '@angular/router';
import { capture, init, setRoute } from 'vitalfew';
import { announceRelease } from './built-release.js';

class ReportingErrorHandler extends ErrorHandler {
  /** @param {unknown} error */
  handleError(error) {
    capture(error, { mechanism: 'angular' });
    super.handleError(error);
  }
}

/** @param {ActivatedRouteSnapshot} root */
function routeOf(root) {
  const paths = [];
  for (let route = root.firstChild; route; route = route.firstChild) paths.push(route.routeConfig?.path);
  return paths.length ? `/${paths.filter(Boolean).join('/')}` : undefined;
}

/** @type {typeof Types.provideVitalfew} */
export function provideVitalfew(options) {
  // `vitalfew-upload` has Angular's compiler define this name.
  if (typeof VITALFEW_RELEASE === 'string') announceRelease(VITALFEW_RELEASE);
  init(options);
  return makeEnvironmentProviders([
    { provide: ErrorHandler, useFactory: () => new ReportingErrorHandler() },
    provideEnvironmentInitializer(() => {
      // The router is asked for late, so that it is made when the application would make it.
      const injector = inject(Injector);
      setRoute(() => routeOf(injector.get(Router).routerState.snapshot.root));
    }),
  ]);
}
