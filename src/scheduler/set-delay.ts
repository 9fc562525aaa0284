import { type SchedulerLike, Subscription } from 'rxjs';
import { checkOptions, hasMethod } from '../argument/checks.js';
import { refuse } from '../argument/refuse.js';
import { captureContext, runInContext } from '../runtime/async-context.js';
import { ChronometerScheduler, chronometerScheduler } from './chronometer-scheduler.js';
import { LONGEST_HOST_DELAY } from './clock.js';
import { fakedClock } from './faked-time.js';

/** Taken by everything that waits. */
export interface SchedulerOptions {
  /** Where time comes from. Any RxJS scheduler will do; the default is `chronometerScheduler`. */
  scheduler?: SchedulerLike;
}

/** Checks an options object and returns its scheduler, or the default one. */
export function schedulerOf(options: SchedulerOptions | undefined): SchedulerLike {
  checkOptions(options);
  const scheduler = options?.scheduler ?? chronometerScheduler;
  return hasMethod(scheduler, 'schedule') && hasMethod(scheduler, 'now')
    ? scheduler
    : refuse('scheduler', 'an RxJS scheduler', scheduler);
}

/** The steadiest time that a scheduler can tell. */
export function monotonicTime(scheduler: SchedulerLike): number {
  return scheduler instanceof ChronometerScheduler ? scheduler.monotonic() : scheduler.now();
}

/** Whether a scheduler runs on a test's fake timers. */
export function isTimeFaked(scheduler: SchedulerLike): boolean {
  return (scheduler instanceof ChronometerScheduler ? scheduler._fakedClock() : fakedClock()) !== undefined;
}

/** Calls `callback` after a delay of any length, on any scheduler, in the caller's context. `Infinity` sets no timer. */
export function setDelay(scheduler: SchedulerLike, delay: number, callback: () => void): Subscription {
  if (delay === Infinity) return new Subscription();
  const context = scheduler instanceof ChronometerScheduler ? undefined : captureContext();
  let remaining = Math.max(delay, 0);
  const nextLeg = (): number => {
    const leg = Math.min(remaining, LONGEST_HOST_DELAY);
    remaining -= leg;
    return leg;
  };
  return scheduler.schedule(function () {
    if (remaining > 0) this.schedule(undefined, nextLeg());
    else runInContext(context, callback, undefined);
  }, nextLeg());
}
