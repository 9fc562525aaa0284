import { hasMethod } from '../argument/checks.js';
import { isCancellation } from '../engine/index.js';
import { schedulerOf, type SchedulerOptions } from '../scheduler/set-delay.js';
import { parseHttpDate } from '../time/http-date.js';

/** What HTTP clients put on their errors. Any of it may be missing, or be something else. */
interface HttpFailure {
  readonly name?: unknown;
  readonly message?: unknown;
  readonly code?: unknown;
  readonly status?: unknown;
  readonly statusCode?: unknown;
  readonly headers?: Readonly<Record<string, unknown>> | null;
  readonly response?: HttpFailure | null;
}

/** Angular and XMLHttpRequest give 0 when no response came. */
const TRANSIENT_STATUSES: readonly unknown[] = [0, 408, 429, 500, 502, 503, 504];

/** A failed `fetch` is a plain `TypeError`, as many a bug is. Only each host's message tells them apart. */
const FETCH_FAILED =
  /^(failed to fetch|fetch failed|load failed|network ?error|network request failed|terminated$|error sending request)/i;

/** The codes of Node's sockets, of axios and of Bun. */
const CONNECTION_FAILED =
  /^(ECONN(ABORTED|REFUSED|RESET)|E(HOST|NET)UNREACH|EAI_AGAIN|ENOTFOUND|EPIPE|ETIMEDOUT|ERR_NETWORK|Connection(Closed|Refused))$/;

/**
 * Whether the same request may succeed later: after a network failure, a timeout, or the status 408, 429, 500, 502,
 * 503 or 504. It reads Angular's `HttpErrorResponse`, a thrown `Response`, an error with a `response`, and the
 * errors of `fetch` itself.
 */
export function isTransientHttpError(error: unknown): boolean {
  if (isCancellation(error)) return false;
  const failure = asFailure(error);
  const status = statusOf(failure) ?? statusOf(failure.response);
  if (status !== undefined) return TRANSIENT_STATUSES.includes(status);
  const { name, message, code } = failure;
  if (name === 'TimeoutError' || (typeof code === 'string' && CONNECTION_FAILED.test(code))) return true;
  return name === 'TypeError' && typeof message === 'string' && FETCH_FAILED.test(message);
}

/**
 * The milliseconds that the `Retry-After` header of a failed response asks for, or `undefined` if it has none that
 * can be read. A date counts from the response's `Date` header, so that a wrong clock here does no harm, or else
 * from the time of `scheduler`. It reads the same errors as {@link isTransientHttpError}.
 */
export function retryAfterOf(error: unknown, options?: SchedulerOptions): number | undefined {
  const scheduler = schedulerOf(options);
  const text = headerOf(error, 'retry-after');
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text) * 1000;
  const date = parseHttpDate(text);
  if (date === undefined) return undefined;
  return Math.max(date - (parseHttpDate(headerOf(error, 'date')) ?? scheduler.now()), 0);
}

function asFailure(error: unknown): HttpFailure {
  return error ?? {};
}

function statusOf(failure: HttpFailure | null | undefined): unknown {
  return [failure?.status, failure?.statusCode].find((status) => typeof status === 'number');
}

/** Empty if there is no such header. */
function headerOf(error: unknown, lowerCaseName: string): string {
  const failure = asFailure(error);
  const headers = failure.response?.headers ?? failure.headers ?? {};
  const value = hasMethod(headers, 'get')
    ? // It has just been found to be a method.
      (headers.get as (name: string) => unknown)(lowerCaseName)
    : Object.entries(headers).find(([name]) => name.toLowerCase() === lowerCaseName)?.[1];
  return typeof value === 'string' || typeof value === 'number' ? String(value).trim() : '';
}
