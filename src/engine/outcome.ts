import { statusOf } from './bypass.js';
import { cancellationOf } from './cancellation.js';
import type { Cell } from './cell.js';
import { markHandled } from './failure-reports.js';
import { Flag } from './flag.js';

/** How a future ended. */
export type Outcome<T> = { state: 'succeeded'; value: T } | { state: 'failed' | 'cancelled'; error: unknown };

export function stateOf(cell: Cell): 'pending' | Outcome<unknown>['state'] {
  const status = statusOf(cell);
  if (status === 0) return 'pending';
  return status & Flag.Succeeded ? 'succeeded' : status & Flag.Failed ? 'failed' : 'cancelled';
}

export function isDone(cell: Cell): boolean {
  return statusOf(cell) !== 0;
}

/** Whether its outcome can still be set. */
export function isOpen(cell: Cell): boolean {
  return !(cell._flags & (Flag.Done | Flag.Delegated));
}

export function hasSucceeded(cell: Cell): boolean {
  return (statusOf(cell) & Flag.Succeeded) !== 0;
}

/** Whether a failure of it is still somebody's to take. */
export function isUnhandled(cell: Cell): boolean {
  return (cell._flags & (Flag.Failed | Flag.Handled | Flag.Excused)) === +Flag.Failed;
}

/** The value of a cell that succeeded, for someone whom its signals cannot follow. */
export function takeValue<T>(cell: Cell): T {
  cell._flags |= Flag.Shared;
  // The result is untyped because it also holds errors.
  return cell._result as T;
}

/** The error of a cell that failed or was cancelled. Reading it counts as handling it. */
export function takeError(cell: Cell): unknown {
  markHandled(cell);
  return cell._flags & Flag.Cancelled ? cancellationOf(cell).error : cell._result;
}

/** The outcome of a finished cell, as `takeValue` or `takeError` gives it. */
export function takeOutcome<T>(cell: Cell): Outcome<T> {
  if (cell._flags & Flag.Succeeded) return { state: 'succeeded', value: takeValue(cell) };
  return { state: cell._flags & Flag.Failed ? 'failed' : 'cancelled', error: takeError(cell) };
}

/** Frees the result of a finished cell. It then acts as a failure with `error`, which needs no report. */
export function replaceResult(cell: Cell, error: Error): void {
  if (cell._extras) cell._extras.retractReport = undefined;
  cell._flags = (cell._flags & ~Flag.Done) | Flag.Failed | Flag.Handled;
  cell._result = error;
}
