import { filter, merge, type MonoTypeOperatorFunction, Observable, type OperatorFunction, take } from 'rxjs';
import { checkFunction } from '../argument/checks.js';
import { createCell, timedOut, Undoable } from '../engine/index.js';
import { schedulerOf, type SchedulerOptions, setDelay } from '../scheduler/set-delay.js';
import { type Duration, toLimit } from '../time/duration.js';
import { repeatWithFixedDelay } from './repeat-operators.js';

/** What `pollUntil` and a `Poller` take. */
export interface PollOptions extends SchedulerOptions {
  /** How long to go on polling. The default is for ever. */
  maxWait?: Duration;
}

/** As the other form, with the match narrowed by `predicate`. */
export function pollUntil<T, Match extends T>(
  predicate: (value: T) => value is Match,
  delay: Duration,
  options?: PollOptions,
): OperatorFunction<T, Match>;
/**
 * Subscribes to the source again, `delay` after each time that it completes, until a value passes
 * `predicate`. Emits that one and completes. After `maxWait` it errors with `FutureTimeoutError`.
 *
 * @example
 * ```ts
 * http.get<Job>(url).pipe(pollUntil((job) => job.isDone, 500, { maxWait: { minutes: 1 } }));
 * ```
 */
export function pollUntil<T>(
  predicate: (value: T) => unknown,
  delay: Duration,
  options?: PollOptions,
): MonoTypeOperatorFunction<T>;
export function pollUntil<T>(
  predicate: (value: T) => unknown,
  delay: Duration,
  options?: PollOptions,
): MonoTypeOperatorFunction<T> {
  checkFunction(predicate, 'predicate');
  const scheduler = schedulerOf(options);
  const maxWait = toLimit(options?.maxWait, 'maxWait');
  const again = repeatWithFixedDelay<T>(delay, { scheduler });
  const matching = filter((value: T) => Boolean(predicate(value)));
  // It is only there to tell the error what was polled for, and where.
  const step = createCell(new Undoable('pollUntil', undefined, false, predicate.name));
  const deadline = new Observable<never>((subscriber) =>
    setDelay(scheduler, maxWait, () => subscriber.error(timedOut('Polling', maxWait, step))),
  );
  return (source) => merge(source.pipe(again, matching), deadline).pipe(take(1));
}
