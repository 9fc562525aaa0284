import { Subscription } from 'rxjs';
import { checkSignal } from '../argument/checks.js';
import { schedulerOf, type SchedulerOptions, setDelay } from '../scheduler/set-delay.js';
import { type Duration, toLimit } from '../time/duration.js';
import { onAbort } from './abort-signal.js';
import { timedOut } from './errors.js';
import type { ListenableFuture } from './listenable-future.js';
import { stopListening, wait } from './listeners.js';
import { takeOutcome } from './outcome.js';
import type { Outcome } from './task.js';

/** When `get` and `settled` give up the wait. That leaves the future running. */
export interface WaitOptions extends SchedulerOptions {
  /** After this long, the promise rejects with `FutureTimeoutError`. */
  timeout?: Duration;
  /** When it is aborted, the promise rejects with its reason. */
  signal?: AbortSignal;
}

/**
 * Waits for `future`. Giving up stops the waiting and nothing else, unless `onGiveUp` does more.
 * @internal
 */
export function awaitOutcome<T>(
  future: ListenableFuture<T>,
  options: WaitOptions | undefined,
  onGiveUp?: () => void,
): Promise<Outcome<T>> {
  const scheduler = schedulerOf(options);
  const timeout = toLimit(options?.timeout, 'timeout');
  const signal = options?.signal;
  checkSignal(signal);
  return new Promise((resolve, reject) => {
    const waiting = new Subscription();
    const giveUp = (error: unknown): void => {
      waiting.unsubscribe();
      reject(error);
      onGiveUp?.();
    };
    if (signal) waiting.add(onAbort(signal, () => giveUp(signal.reason)));
    if (waiting.closed) return;
    const listener = wait(future, () => {
      waiting.unsubscribe();
      resolve(takeOutcome(future));
    });
    waiting.add(() => stopListening(listener, true));
    if (!waiting.closed)
      waiting.add(setDelay(scheduler, timeout, () => giveUp(timedOut('The wait', timeout))));
  });
}

/**
 * Whether `future` is done within `timeout`, as every `awaitTermination` reports it.
 * @internal
 */
export function endsWithin(future: ListenableFuture<void>, options: WaitOptions): Promise<boolean> {
  return awaitOutcome(future, options).then(
    () => true,
    () => false,
  );
}
