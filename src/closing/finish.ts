import { cancellationOf } from '../future/cancellation.js';
import { markHandled } from '../future/failure-reports.js';
import { Flag } from '../future/flag.js';
import { immediateFuture } from '../future/immediate-future.js';
import { type ListenableFuture, PlainFuture } from '../future/listenable-future.js';
import { listen, stopListening, watch } from '../future/listeners.js';
import { valueOf } from '../future/outcome.js';
import { copyOutcome, resolve, settle } from '../future/settle.js';
import { inheritWork, undoable } from '../future/unfinished-work.js';
import { asyncDisposeKey } from '../runtime/dispose-keys.js';
import { type Scope, uncancellableFuture } from './scope.js';

type Future = ListenableFuture<unknown>;

/** A pipeline's value, with its resources still open. `await using` closes them with its block. */
export interface ValueAndCloser<T> extends AsyncDisposable {
  /** The value. */
  get(): T;
  /** Closes the resources, once. The future fails with the first error of that, and cannot be cancelled. */
  closeAsync(): ListenableFuture<void>;
}

/**
 * A future that ends as `step` does, once `scope` is closed. With `handsOver`, a success leaves the scope
 * open and gives a {@link ValueAndCloser}.
 * @internal
 */
export function finish<T>(step: Future, scope: Scope, handsOver: boolean): ListenableFuture<T> {
  const result = new PlainFuture<T>();
  watch(step, () => {
    stopListening(result, true);
    if (handsOver && step._flags & Flag.Succeeded && !result.isDone())
      resolve(result, valueAndCloser(step, scope));
    else closeAndSettle(result, step, scope.closeAfter(step));
  });
  // This only carries cancellation and interest up. The watcher above hears the outcome first.
  if (!step.isDone()) listen(step, result, true);
  return result;
}

function closeAndSettle(result: Future, step: Future, closing: ListenableFuture<unknown[]>): void {
  markHandled(step);
  inheritWork(result, closing);
  if (step._flags & Flag.Cancelled) copyOutcome(result, step);
  if (!result.isDone()) result._work = undoable('closing', () => {});
  watch(closing, () => {
    const errors = step._flags & Flag.Failed ? [step._result, ...valueOf(closing)] : valueOf(closing);
    if (errors.length > 0) settle(result, Flag.Failed, errors[0]);
    else copyOutcome(result, step);
    const outcome = cancellationOf(result);
    const hasFailed = result._flags & Flag.Failed;
    for (const error of errors) if (!hasFailed || error !== result._result) outcome.suppress(error);
  });
}

function valueAndCloser(step: Future, scope: Scope): ValueAndCloser<unknown> {
  let closed: ListenableFuture<void> | undefined;
  const closeAsync = (): ListenableFuture<void> => {
    if (!closed) closeAndSettle((closed = uncancellableFuture()), immediateFuture(), scope.closeAfter(step));
    return closed;
  };
  const held = { get: () => step._result, closeAsync, [asyncDisposeKey]: () => closeAsync().then() };
  // The key is Symbol.asyncDispose wherever the host has that.
  return held as typeof held & AsyncDisposable;
}
