import type { HttpInterceptorFn, HttpRequest } from '@angular/common/http';
import { defer } from 'rxjs';
import { hasMethod } from '../argument/checks.js';
import { refuse } from '../argument/refuse.js';
import { type Executor, limitBy } from '../index.js';

/**
 * An interceptor that sends each request only once `executor` has a slot for it, and holds the slot until
 * the response has ended. Later interceptors run when the slot is granted. Unsubscribing takes a waiting
 * request out of the queue, or aborts one that was sent. If the executor refuses or cancels a request,
 * that is the request's error.
 *
 * @param executor - An executor, or a function that picks one for each request. The function runs in an
 * injection context, and returns `undefined` for a request that has no limit.
 *
 * @example
 * ```ts
 * provideHttpClient(withInterceptors([limitInterceptor(new ConcurrencyLimiter({ maxConcurrency: 4 }))]));
 * ```
 */
export function limitInterceptor(
  executor: Executor | ((request: HttpRequest<unknown>) => Executor | undefined),
): HttpInterceptorFn {
  if (typeof executor !== 'function' && !hasMethod(executor, 'submit')) {
    refuse('executor', 'an executor or a function', executor);
  }
  return (request, next) => {
    const chosen = typeof executor === 'function' ? executor(request) : executor;
    return chosen === undefined ? next(request) : defer(() => next(request)).pipe(limitBy(chosen));
  };
}
