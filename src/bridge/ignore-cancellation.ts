import { catchError, EMPTY, type MonoTypeOperatorFunction, throwError } from 'rxjs';
import { isCancellation } from '../engine/index.js';

/** An operator that completes where its source errors with a cancellation. Other errors pass through. */
export function ignoreCancellation<T>(): MonoTypeOperatorFunction<T> {
  return catchError((error) => (isCancellation(error) ? EMPTY : throwError(() => error as unknown)));
}
