import type { TeardownLogic } from 'rxjs';
import { checkFunction } from '../argument/checks.js';
import { callGuarded } from '../runtime/report-error.js';
import { type Cancellation, cancellationOf } from './cancellation.js';
import { type ListenableFuture, PlainFuture } from './listenable-future.js';
import { reject, resolve } from './settle.js';
import { undoable } from './unfinished-work.js';

/**
 * Turns a callback API into a future. `start` runs now. The teardown that it returns runs once, however
 * the future ends, so it is what cancelling does. If `start` throws, the future fails.
 *
 * @example
 * ```ts
 * const position = createFuture<GeolocationPosition>((resolve, reject) => {
 *   const id = navigator.geolocation.watchPosition(resolve, reject);
 *   return () => navigator.geolocation.clearWatch(id);
 * });
 * ```
 */
export function createFuture<T>(
  start: (resolve: (value: T | PromiseLike<T>) => void, reject: (error: unknown) => void) => TeardownLogic,
): ListenableFuture<T> {
  checkFunction(start, 'start');
  const future = new PlainFuture<T>();
  let teardown: TeardownLogic;
  const tearDown = (): void => (typeof teardown === 'function' ? teardown() : teardown?.unsubscribe?.());
  future._work = undoable('createFuture', tearDown);
  const succeed = (value: unknown): void => {
    if (future._isOpen() || future.isCancelled()) resolve(future, value);
  };
  let lateErrors: Cancellation | undefined;
  const fail = (error: unknown): void => {
    if (future._isOpen()) reject(future, error);
    else (lateErrors ??= cancellationOf(future)).suppress(error);
  };
  try {
    teardown = start(succeed, fail);
  } catch (error) {
    fail(error);
  }
  if (future._work === undefined) callGuarded(tearDown);
  return future;
}
