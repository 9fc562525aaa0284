import { cancellationOf } from './cancellation.js';
import { markHandled } from './failure-reports.js';
import { Flag } from './flag.js';
import type { ListenableFuture } from './listenable-future.js';
import type { Outcome } from './task.js';

/** The value of a future that succeeded. */
export function valueOf<T>(future: ListenableFuture<T>): T {
  // The result is untyped because it also holds errors.
  return future._result as T;
}

/** The error of a future that failed or was cancelled. Reading it counts as handling it. */
export function takeError(future: ListenableFuture<unknown>): unknown {
  if (future._flags & Flag.Cancelled) return cancellationOf(future).error;
  markHandled(future);
  return future._result;
}

/** The outcome of a finished future. Reading it counts as handling a failure. */
export function takeOutcome<T>(future: ListenableFuture<T>): Outcome<T> {
  if (future._flags & Flag.Succeeded) return { state: 'succeeded', value: valueOf(future) };
  return { state: future._flags & Flag.Failed ? 'failed' : 'cancelled', error: takeError(future) };
}
