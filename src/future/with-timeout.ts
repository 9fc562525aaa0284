import { Subscription } from 'rxjs';
import { checkOptionalFunction } from '../argument/checks.js';
import { schedulerOf, type SchedulerOptions, setDelay } from '../scheduler/set-delay.js';
import { type Duration, toMilliseconds } from '../time/duration.js';
import { failAndInterrupt } from './cancellation.js';
import { timedOut } from './errors.js';
import type { ListenableFuture } from './listenable-future.js';
import { catching, derive, mirror } from './steps.js';
import type { Task } from './task.js';
import { undoable } from './unfinished-work.js';

export function withTimeout<T>(
  source: ListenableFuture<unknown>,
  timeout: Duration,
  options?: SchedulerOptions & { fallback?: Task },
): ListenableFuture<T> {
  const delay = toMilliseconds(timeout, 'timeout');
  const scheduler = schedulerOf(options);
  const fallback = options?.fallback;
  checkOptionalFunction(fallback, 'fallback');
  const future = derive<T>(source, mirror('withTimeout'));
  let hasTimedOut = false;
  if (!future.isDone()) {
    const timer = new Subscription();
    future._work = undoable('withTimeout', () => timer.unsubscribe());
    timer.add(
      setDelay(scheduler, delay, () => {
        hasTimedOut = true;
        failAndInterrupt(future, timedOut('The future', delay));
      }),
    );
  }
  if (!fallback) return future;
  // Only this timeout brings in the fallback, not one that the source itself failed with.
  return catching(future, [fallback], () => (_, context) => (hasTimedOut ? fallback(context) : future));
}
