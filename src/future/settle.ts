import { reportError } from '../runtime/report-error.js';
import { abortSignal } from './abort-signal.js';
import { bypassIfIdle, statusOf } from './bypass.js';
import { Cancellation, cancellationOf, passCancellation } from './cancellation.js';
import { descend, isTooDeep, postpone } from './cascade.js';
import { CancellationError } from './errors.js';
import { markHandled, reportUnlessHandled } from './failure-reports.js';
import { Flag } from './flag.js';
import { ListenableFuture } from './listenable-future.js';
import { listen, stopListening, tellAll } from './listeners.js';
import { asPromise, promiseFuture } from './task-run.js';
import { endWork, inheritWork } from './unfinished-work.js';

type Future = ListenableFuture<unknown>;

/** The one place where a future gets its outcome. Does nothing to one that has it already. */
export function settle(future: Future, flags: number, result: unknown): void {
  if (future._flags & Flag.Done) return;
  future._flags |= flags;
  future._result = result;
  // A delegated future keeps its place until it has told its listeners: one of them may wake a bypassed link.
  const abandoned = future._flags & Flag.Delegated ? future._source : stopListening(future, true);
  if (abandoned !== undefined) inheritWork(future, abandoned);
  if (isTooDeep()) postpone(announce, future, abandoned);
  else descend(announce, future, abandoned);
}

/** Stops the future's work and tells its listeners, in Guava's order. */
function announce(future: Future, abandoned: Future | undefined): void {
  const flags = future._flags;
  if (flags & Flag.Interrupted) abortSignal(future);
  if (future._work !== undefined && !future._work._release(future)) endWork(future);
  if (abandoned !== undefined && !(flags & Flag.Delegated)) passCancellation(future, abandoned);
  future._beforeListeners();
  tellAll(future);
  if (future._source !== undefined) passCancellation(future, stopListening(future, true)!);
  if (flags & Flag.Failed) reportUnlessHandled(future);
  future._afterListeners();
}

/** Succeeds with `value`, or adopts it if it is a thenable. */
export function resolve(future: Future, value: unknown): void {
  if (typeof value === 'object' || typeof value === 'function') {
    if (value instanceof ListenableFuture) return follow(future, value);
    try {
      const promise = asPromise(value);
      if (promise) return follow(future, promiseFuture(promise));
    } catch (error) {
      return reject(future, error);
    }
  }
  settle(future, Flag.Succeeded, value);
}

/** Fails with `error`, or is cancelled by it. If it comes too late, it is reported as suppressed. */
export function reject(future: Future, error: unknown): void {
  if (future._flags & Flag.Done) cancellationOf(future).suppress(error);
  else if (error instanceof CancellationError)
    settle(future, Flag.Cancelled, new Cancellation(error.cause, error));
  else settle(future, Flag.Failed, error);
}

/** Makes `source`'s outcome that of `future`. If it is too late for that, `source` is cancelled or let go. */
export function follow(future: Future, source: Future): void {
  if (future._flags & Flag.Done) return passCancellation(future, source);
  if (source === future) return reject(future, new TypeError('A future cannot be its own result'));
  future._flags |= Flag.Delegated;
  const replaced = stopListening(future, true);
  if (replaced !== undefined) passCancellation(future, replaced);
  if (statusOf(source) !== 0) return copyOutcome(future, source);
  listen(source, future, true);
  bypassIfIdle(source);
  bypassIfIdle(future);
}

/** Settles `future` as `source` did. Its failure is now `future`'s to report. */
export function copyOutcome(future: Future, source: Future): void {
  if (future._flags & Flag.Done) return;
  if (source._flags & Flag.Failed) markHandled(source);
  inheritWork(future, source);
  settle(future, source._flags & (Flag.Done | Flag.Excused), source._result);
}

/** Calls a subclass's hook, whose error must not keep the listeners from being told. */
export function callHook(future: Future, hook: (this: Future) => void): void {
  try {
    hook.call(future);
  } catch (error) {
    reportError(error);
  }
}
