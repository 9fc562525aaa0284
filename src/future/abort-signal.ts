import { statusOf } from './bypass.js';
import { cancellationOf } from './cancellation.js';
import { cancelTogether, descend } from './cascade.js';
import { Flag } from './flag.js';
import type { ListenableFuture } from './listenable-future.js';
import { watch } from './listeners.js';

type Future = ListenableFuture<unknown>;

/** Chromium calls no listener that is nested in some forty others, so an event counts for more than a call. */
const LEVELS_OF_AN_EVENT = 3;

const controllers = new WeakMap<Future, AbortController>();

/** The signal of a future's work, made when it is first asked for. */
export function signalOf(future: Future): AbortSignal {
  statusOf(future);
  if (!(future._flags & Flag.HasSignal)) {
    future._flags |= Flag.HasSignal;
    controllers.set(future, new AbortController());
    if (future._flags & Flag.Interrupted) abortSignal(future);
  }
  return controllers.get(future)!.signal;
}

/** Aborts the signal, if there is one, with the error that the future ended in. */
export function abortSignal(future: Future): void {
  if (!(future._flags & Flag.HasSignal)) return;
  const error = future._flags & Flag.Failed ? future._result : cancellationOf(future).error;
  descend(
    (controller, reason) => controller.abort(reason),
    controllers.get(future)!,
    error,
    LEVELS_OF_AN_EVENT,
  );
}

/** All waits on a signal share one listener: hosts add listeners in linear time, and Node warns at eleven. */
const waits = new WeakMap<AbortSignal, Set<() => void>>();

function tellWaits(this: AbortSignal): void {
  cancelTogether(() => waits.get(this)!.forEach((callback) => callback()));
}

/** Calls back when `signal` is aborted, or at once if it is. Call the result, either way, to clean up. */
export function onAbort(signal: AbortSignal, callback: () => void): () => void {
  const callbacks = waits.get(signal) ?? new Set();
  if (signal.aborted) {
    callback();
  } else if (callbacks.add(callback).size === 1) {
    waits.set(signal, callbacks);
    signal.addEventListener('abort', tellWaits);
  }
  return () => {
    if (!callbacks.delete(callback) || callbacks.size > 0) return;
    waits.delete(signal);
    signal.removeEventListener('abort', tellWaits);
  };
}

/** Cancels `future`, with the signal's reason, if `signal` is aborted while it is pending. */
export function cancelOnAbort(future: Future, signal: AbortSignal | undefined): void {
  if (signal === undefined) return;
  watch(
    future,
    onAbort(signal, () => future.cancel(true, signal.reason)),
  );
}
