import { afterAwaits } from '../runtime/after-awaits.js';
import { callGuarded } from '../runtime/report-error.js';
import { statusOf } from './bypass.js';
import { Cancellation, cancellationOf } from './cancellation.js';
import { type Cell, extrasOf } from './cell.js';
import { Flag } from './flag.js';
import { futureConfig, reportSuppressed } from './future-config.js';

/** Has `onError` hear the failure of a pending cell, before its listeners. That counts as handling it. */
export function hearFailure(cell: Cell, onError: (error: unknown) => void): void {
  cell._flags |= Flag.Excused | Flag.Anchored;
  extrasOf(cell).onError = onError;
}

export function tellOnError(cell: Cell): void {
  const onError = cell._extras?.onError;
  if (onError) callGuarded(() => onError(cell._result));
}

/** Reports what the listeners of a cell that did not succeed have left untaken. */
export function reportUnlessHandled(cell: Cell): void {
  if (cell._flags & Flag.Cancelled) return reportLostTimeout(cell);
  if (cell._flags & (Flag.Handled | Flag.Excused)) return;
  const extras = extrasOf(cell);
  const error = cell._result;
  const report = futureConfig.onUnobservedFailure;
  if (extras.givenUp) {
    suppressSoon(cell, extras.givenUp);
  } else if (report) {
    const timer = setTimeout(() => report(error));
    extras.retractReport = () => clearTimeout(timer);
  } else {
    // The host reports it, exactly when and how it reports any other rejection.
    const rejection = Promise.reject(error);
    extras.retractReport = () => void rejection.catch(() => {});
  }
}

/** Reports the timeout that has cut short a task which nobody cancelled and nobody waits for. */
export function reportLostTimeout(cell: Cell): void {
  const traits = cell._flags & (Flag.RanTask | Flag.Stopped | Flag.Handled);
  const timeout = traits === +Flag.RanTask && cell._waiters === 0 && cancellationOf(cell).timeout;
  if (timeout) callGuarded(() => (cell._extras?.onError ?? reportSuppressed)(timeout));
}

/** Someone has taken the cell's error. A report that is under way is taken back. */
export function markHandled(cell: Cell): void {
  cell._flags |= Flag.Handled;
  const extras = cell._extras;
  if (extras?.retractReport === undefined) return;
  extras.retractReport();
  extras.retractReport = undefined;
}

/** A waiter has left. From now on, a failure that nobody else takes is suppressed, and crashes nothing. */
export function giveUpOn(cell: Cell, cancellation?: Cancellation): void {
  if (statusOf(cell) & ~Flag.Failed || cell._flags & Flag.Handled) return;
  const extras = extrasOf(cell);
  extras.givenUp = cancellation ?? extras.givenUp ?? new Cancellation();
  if (extras.retractReport === undefined) return;
  extras.retractReport();
  extras.retractReport = undefined;
  suppressSoon(cell, extras.givenUp);
}

/** Whoever comes for the failure in this turn is still in time. */
function suppressSoon(cell: Cell, cancellation: Cancellation): void {
  const suppress = (): unknown => cell._flags & Flag.Handled || cancellation.suppress(cell._result);
  if (cell._flags & Flag.Dismissed) suppress();
  else afterAwaits(suppress);
}
