import {
  cancellationOf,
  type Cell,
  cellOfValue,
  copyOutcome,
  createCell,
  fail,
  forbidCancel,
  hasSucceeded,
  inheritWork,
  isDone,
  listen,
  markHandled,
  stateOf,
  succeed,
  takeError,
  takeValue,
  Undoable,
  unlink,
  watch,
} from '../engine/index.js';
import { futureOf, type ListenableFuture } from '../future/listenable-future.js';
import { asyncDisposeKey } from '../runtime/dispose-keys.js';
import type { Scope } from './scope.js';

/** A pipeline's value, with its resources still open. `await using` closes them with its block. */
export interface ValueAndCloser<T> extends AsyncDisposable {
  /** The value. */
  get(): T;
  /** Closes the resources, once. The future fails with the first error of that, and cannot be cancelled. */
  closeAsync(): ListenableFuture<void>;
}

/**
 * A cell that ends as `step` does, once `scope` is closed. With `handsOver`, a success leaves the scope
 * open and gives a {@link ValueAndCloser}.
 * @internal
 */
export function finish(step: Cell, scope: Scope, handsOver: boolean): Cell {
  const result = createCell(new Undoable('closing'));
  watch(step, () => {
    unlink(result);
    if (handsOver && hasSucceeded(step) && !isDone(result)) succeed(result, valueAndCloser(step, scope));
    else closeAndSettle(result, step, scope.closeAfter(step));
  });
  // This only carries cancellation and interest up. The watcher above hears the outcome first.
  if (!isDone(step)) listen(step, result);
  return result;
}

function closeAndSettle(result: Cell, step: Cell, closing: Cell): void {
  markHandled(step);
  inheritWork(result, closing);
  if (stateOf(step) === 'cancelled') copyOutcome(result, step);
  watch(closing, () => {
    const errors = takeValue<unknown[]>(closing);
    if (stateOf(step) === 'failed') errors.unshift(takeError(step));
    const isInTime = !isDone(result);
    if (errors.length > 0) fail(result, errors[0]);
    else copyOutcome(result, step);
    const outcome = cancellationOf(result);
    for (const error of errors.slice(isInTime ? 1 : 0)) outcome.suppress(error);
  });
}

function valueAndCloser(step: Cell, scope: Scope): ValueAndCloser<unknown> {
  let closed: ListenableFuture<void> | undefined;
  const closeAsync = (): ListenableFuture<void> => {
    if (!closed) {
      const cell = forbidCancel(createCell(new Undoable('closing')));
      closed = futureOf(cell);
      closeAndSettle(cell, cellOfValue(undefined), scope.closeAfter(step));
    }
    return closed;
  };
  const held = { get: () => takeValue(step), closeAsync, [asyncDisposeKey]: () => closeAsync().then() };
  // The key is Symbol.asyncDispose wherever the host has that.
  return held as typeof held & AsyncDisposable;
}
