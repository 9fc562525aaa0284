import type { HttpEvent, HttpInterceptorFn, HttpRequest } from '@angular/common/http';
import { defer, mergeMap, Observable, Subject, takeUntil, tap } from 'rxjs';
import { refuse } from '../argument/refuse.js';
import { isExecutor } from '../future/where.js';
import { type Executor, limitBy } from '../index.js';
import { untrackedStream } from './untracked-stream.js';

/**
 * An interceptor that sends each request only once `executor` has a slot for it, and holds the slot until
 * the response has ended. Later interceptors run when the slot is granted. Unsubscribing takes a waiting
 * request out of the queue, or aborts one that was sent. If the executor refuses or cancels a request,
 * that is the request's error. A request that has waited through another's abort is sent a microtask after
 * it gets its slot. No `effect` tracks the signals that later interceptors read.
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
  if (typeof executor !== 'function' && !isExecutor(executor)) {
    refuse('executor', 'an executor or a function', executor);
  }
  let aborts = 0;
  return (request, next) => {
    const chosen = typeof executor === 'function' ? executor(request) : executor;
    if (chosen === undefined) return next(request);
    const abortsBefore = aborts;
    return new Observable<HttpEvent<unknown>>((subscriber) => {
      // Leaving once the response has come, as `firstValueFrom` does, is a success. A circuit breaker counts those.
      const satisfied = new Subject<void>();
      let hasResponded = false;
      subscriber.add(() => hasResponded && satisfied.next());
      // A request starts in the call that frees a slot, and starts the next when it ends. That call may be an effect's.
      const response = defer(() => next(request)).pipe(
        takeUntil(satisfied),
        tap({ next: (event) => (hasResponded = 'body' in event), unsubscribe: () => aborts++ }),
        untrackedStream,
      );
      // Angular destroys a view's components one by one. Without the pause, each abort would send the next
      // waiting request just before that is aborted too, and the server would get them all at once.
      const responseSoon = defer(() => Promise.resolve()).pipe(mergeMap(() => response));
      return defer(() => (aborts === abortsBefore ? response : responseSoon))
        .pipe(limitBy(chosen))
        .subscribe(subscriber);
    }).pipe(untrackedStream);
  };
}
