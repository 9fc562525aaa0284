import type { HttpEvent, HttpInterceptorFn } from '@angular/common/http';
import { defer } from 'rxjs';
import { checkOptions } from '../argument/checks.js';
import { refuse } from '../argument/refuse.js';
import { isTransientHttpError, retryAfterOf, type RetryOptions, retryWithBackoff } from '../index.js';

const IDEMPOTENT_METHODS = ['GET', 'HEAD', 'OPTIONS', 'TRACE', 'PUT', 'DELETE'];

/**
 * An interceptor that sends a request again after a transient failure, no sooner than `Retry-After` asks. It is
 * `retryWithBackoff` with `isTransientHttpError` and `retryAfterOf` as the defaults of `retryIf` and `minDelayFor`.
 * Later interceptors run again for each attempt, so put it before a `limitInterceptor`. Unsubscribing aborts the
 * attempt in flight, or ends a pause.
 *
 * @param options - `methods` are those that may be repeated. The default is the idempotent ones: GET, HEAD, OPTIONS,
 * TRACE, PUT and DELETE.
 *
 * @example
 * ```ts
 * provideHttpClient(withInterceptors([retryInterceptor(), limitInterceptor(limiter)]));
 * ```
 */
export function retryInterceptor(
  options: RetryOptions & { methods?: readonly string[] } = {},
): HttpInterceptorFn {
  checkOptions(options);
  const { methods = IDEMPOTENT_METHODS, scheduler, retryIf = isTransientHttpError } = options;
  const { minDelayFor = (error: unknown) => retryAfterOf(error, { scheduler }) } = options;
  const repeatable = new Set(upperCaseNames(methods));
  // Every attempt emits a "sent" event, which must not restart the count.
  const retry = retryWithBackoff<HttpEvent<unknown>>({
    ...options,
    retryIf,
    minDelayFor,
    resetOnValue: false,
  });
  return (request, next) =>
    repeatable.has(request.method) ? retry(defer(() => next(request))) : next(request);
}

function upperCaseNames(methods: unknown): string[] {
  if (!Array.isArray(methods)) return refuse('methods', 'an array', methods);
  return methods.map((method: unknown) =>
    typeof method === 'string' ? method.toUpperCase() : refuse('each of methods', 'a string', method),
  );
}
