import { checkOptions, checkSignal } from '../argument/checks.js';
import { Cancellation, cancellationOf, cellOf, isThenable, letGo } from '../engine/index.js';
import { awaitOutcome } from '../future/await-outcome.js';
import type { FutureSource } from '../future/task.js';
import { toFuture } from './to-future.js';

/** As the other form, but an Observable that completes empty gives `defaultValue`. */
export function toPromise<T, D>(
  source: FutureSource<T>,
  options: { signal?: AbortSignal; defaultValue: D },
): Promise<Awaited<T | D>>;
/**
 * A promise of a future's value, or of an Observable's last. Aborting `signal` rejects it with the
 * signal's reason, and is a loss of interest: it cancels a future only if nobody else is waiting.
 */
export function toPromise<T>(
  source: FutureSource<T>,
  options?: { signal?: AbortSignal },
): Promise<Awaited<T>>;
export function toPromise(source: FutureSource, options?: { signal?: AbortSignal }): Promise<unknown> {
  checkOptions(options);
  const signal = options?.signal;
  checkSignal(signal);
  // An Observable's cell has no other waiter, so the signal may cancel it, even before it starts.
  const cell = cellOf(isThenable(source) ? source : toFuture(source, options));
  const leave = (): void => letGo(cell, new Cancellation(signal!.reason));
  return awaitOutcome(cell, { signal }, leave).then((outcome) => {
    if (outcome.state === 'succeeded') return outcome.value;
    const wasAborted =
      signal?.aborted && outcome.state === 'cancelled' && cancellationOf(cell).reason === signal.reason;
    throw wasAborted ? signal.reason : outcome.error;
  });
}
