import { InjectionToken, type Provider } from '@angular/core';
import { ChronometerScheduler, chronometerScheduler, type ChronometerSchedulerOptions } from '../index.js';

/**
 * The scheduler that `injectChronometer` uses, for services to pass as `{ scheduler }` too. It is
 * `chronometerScheduler` unless {@link provideChronometer} gives another.
 */
export const CHRONOMETER_SCHEDULER: InjectionToken<ChronometerScheduler> = /* @__PURE__ */ new InjectionToken(
  'CHRONOMETER_SCHEDULER',
  { providedIn: 'root', factory: () => chronometerScheduler },
);

/**
 * Provides a new scheduler as {@link CHRONOMETER_SCHEDULER}, to an application, a route, a component or a
 * test. Throws a `TypeError` if `clock` is not a `Clock`.
 *
 * @example
 * ```ts
 * TestBed.configureTestingModule({ providers: [provideChronometer({ clock: new VirtualClock() })] });
 * ```
 */
export function provideChronometer(options?: ChronometerSchedulerOptions): Provider {
  return { provide: CHRONOMETER_SCHEDULER, useValue: new ChronometerScheduler(options) };
}
