import type { TeardownLogic } from 'rxjs';
import { checkFunction } from '../argument/checks.js';
import {
  type Cancellation,
  cancellationOf,
  createCell,
  isOpen,
  reject,
  resolve,
  stateOf,
  Undoable,
} from '../engine/index.js';
import { callGuarded } from '../runtime/report-error.js';
import { futureOf, type ListenableFuture } from './listenable-future.js';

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
  let teardown: TeardownLogic;
  let isReleased = false;
  const tearDown = (): void => {
    isReleased = true;
    if (typeof teardown === 'function') teardown();
    else teardown?.unsubscribe?.();
  };
  const cell = createCell(new Undoable('createFuture', tearDown, false, start.name));
  const succeed = (value: unknown): void => {
    if (isOpen(cell) || stateOf(cell) === 'cancelled') resolve(cell, value);
  };
  let lateErrors: Cancellation | undefined;
  const fail = (error: unknown): void => {
    if (isOpen(cell)) reject(cell, error);
    else (lateErrors ??= cancellationOf(cell)).suppress(error);
  };
  try {
    teardown = start(succeed, fail);
  } catch (error) {
    fail(error);
  }
  if (isReleased) callGuarded(tearDown);
  return futureOf(cell);
}
