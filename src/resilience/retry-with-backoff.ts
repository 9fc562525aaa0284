import { defer, type MonoTypeOperatorFunction, Observable, retry } from 'rxjs';
import { checkOptionalBoolean } from '../argument/checks.js';
import { captureContext, runInContext } from '../runtime/async-context.js';
import { Backoff, type RetryOptions } from './backoff.js';

/**
 * Subscribes to the source again after it errors, with a pause that grows. When it gives up, it errors with the
 * last error, unchanged. Unsubscribing ends a pause at once. With `resetOnValue`, each value makes the attempt that
 * gave it count as the first, which suits a connection that lasts.
 *
 * @example
 * ```ts
 * http.get<User>(url).pipe(retryWithBackoff({ retryIf: isTransientHttpError, minDelayFor: retryAfterOf }));
 * ```
 */
export function retryWithBackoff<T>(
  options?: RetryOptions & { resetOnValue?: boolean },
): MonoTypeOperatorFunction<T> {
  const backoff = new Backoff(options);
  const resetOnSuccess = options?.resetOnValue;
  checkOptionalBoolean(resetOnSuccess, 'resetOnValue');
  return (source) =>
    defer(() => {
      const context = captureContext();
      const delay = (error: unknown, attempt: number): Observable<void> =>
        new Observable((pause) => {
          const begin = (): boolean => backoff.pauseAfter(error, attempt, pause, () => pause.next());
          if (!runInContext(context, begin, undefined)) pause.error(error);
        });
      return source.pipe(retry({ delay, resetOnSuccess }));
    });
}
