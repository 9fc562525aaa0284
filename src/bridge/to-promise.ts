import { checkOptions, checkSignal } from '../argument/checks.js';
import { awaitOutcome } from '../future/await-outcome.js';
import { letGo } from '../future/cancellation.js';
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
  const future = toFuture(source, !isThenable(source) && signal?.aborted ? { signal } : undefined);
  return awaitOutcome(future, { signal }, () => letGo(future)).then((outcome) => {
    if (outcome.state === 'succeeded') return outcome.value;
    throw outcome.error;
  });
}
