import { checkOptions, checkSignal } from '../argument/checks.js';
import { awaitOutcome } from '../future/await-outcome.js';
import { Cancellation, cancellationOf, letGo } from '../future/cancellation.js';
import { isThenable } from '../future/task-run.js';
import type { FutureSource } from '../future/task.js';
import { toFuture } from './to-future.js';

/**
 * A promise of a future's value, or of an Observable's last. Aborting `signal` rejects it with the
 * signal's reason, and is a loss of interest: it cancels a future only if nobody else is waiting.
 */
export function toPromise<T>(
  source: FutureSource<T>,
  options?: { signal?: AbortSignal },
): Promise<Awaited<T>> {
  checkOptions(options);
  const signal = options?.signal;
  checkSignal(signal);
  // An Observable's future has no other waiter, so the signal may cancel it, even before it starts.
  const future = toFuture(source, isThenable(source) ? undefined : { signal });
  const leave = (): void => letGo(future, new Cancellation(signal!.reason));
  return awaitOutcome(future, { signal }, leave).then((outcome) => {
    if (outcome.state === 'succeeded') return outcome.value;
    const wasAborted =
      signal?.aborted && outcome.state === 'cancelled' && cancellationOf(future).reason === signal.reason;
    throw wasAborted ? signal.reason : outcome.error;
  });
}
