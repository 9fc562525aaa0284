import { checkOptions, checkSignal } from '../argument/checks.js';
import { refuse } from '../argument/refuse.js';
import { cancelOnAbort } from '../future/abort-signal.js';
import { asObservable } from '../future/as-observable.js';
import { ListenableFuture, PlainFuture } from '../future/listenable-future.js';
import { isThenable, promiseFuture, runTask } from '../future/task-run.js';
import type { FutureSource } from '../future/task.js';

/**
 * A future of a promise, or of an Observable's last value (`EmptyError` if it has none). The Observable
 * is subscribed to now, and unsubscribed from if the future is cancelled. A future is returned as it is.
 * Aborting `signal` cancels the future, with the signal's reason.
 */
export function toFuture<T>(
  source: FutureSource<T>,
  options?: { signal?: AbortSignal },
): ListenableFuture<Awaited<T>>;
export function toFuture(
  source: FutureSource,
  options?: { signal?: AbortSignal },
): ListenableFuture<unknown> {
  checkOptions(options);
  checkSignal(options?.signal);
  const isRunning = isThenable(source);
  if (!isRunning && !asObservable(source)) refuse('source', 'a future, a promise or an Observable', source);
  const future =
    source instanceof ListenableFuture ? source : isRunning ? promiseFuture(source) : new PlainFuture();
  cancelOnAbort(future, options?.signal);
  if (!isRunning) runTask(future, () => source, { name: 'toFuture' });
  return future;
}
