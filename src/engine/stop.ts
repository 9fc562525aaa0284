import { onAbort } from './abort-signal.js';
import { statusOf } from './bypass.js';
import { Cancellation, cancellationOf } from './cancellation.js';
import { spread } from './cascade.js';
import { type Cell, claim, extrasOf } from './cell.js';
import { CancellationError } from './errors.js';
import { giveUpOn } from './failure-reports.js';
import { Flag } from './flag.js';
import { inheritWork } from './leftover.js';
import { announce } from './settle.js';
import { abortAll, signalsOf } from './signals.js';

/** Ends a pending cell from outside, and returns whether it was pending. */
function stop(cell: Cell, flags: number, result: unknown): boolean {
  if (statusOf(cell) !== 0 || cell._flags & Flag.Uncancellable) return false;
  cell._flags |= flags;
  cell._result = result;
  claim(cell);
  spread(announce, cell);
  return true;
}

/** An order to cancel. */
export function cancel(cell: Cell, interrupts = true, cancellation = new Cancellation()): boolean {
  return stop(cell, Flag.Cancelled | (interrupts ? Flag.Stopped : Flag.Ordered), cancellation);
}

/** Fails a cell, and stops its work as `cancel` would. Timeouts do this. */
export function failAndInterrupt(cell: Cell, error: unknown): boolean {
  return stop(cell, Flag.Failed | Flag.Stopped, error);
}

/**
 * A loss of interest: cancels a cell only if it has no owner and nobody waits for it.
 * @param interrupts - If false, its work runs on, as after `cancel(false)`.
 */
export function letGo(cell: Cell, cancellation?: Cancellation, interrupts = true): void {
  if (statusOf(cell) !== 0 || cell._flags & Flag.Owned) return;
  const how = interrupts ? Flag.Interrupted : Flag.Ordered | Flag.LetGoGently;
  if (cell._waiters === 0) stop(cell, Flag.Cancelled | how, cancellation ?? new Cancellation());
  else if (cell._flags & Flag.Awaited) extrasOf(cell).heldOff = cancellation ?? new Cancellation();
}

/** Gives `source` the order that ended `cell`, or else lets it go. */
export function stopAs({ _flags: flags }: Cell, source: Cell, cancellation: Cancellation): void {
  const isInterrupted = (flags & Flag.Interrupted) !== 0;
  if (flags & Flag.LetGoGently) letGo(source, cancellation, isInterrupted);
  else if (flags & Flag.Ordered || (flags & Flag.Cancelled && !isInterrupted))
    cancel(source, isInterrupted, cancellation);
  else letGo(source, cancellation);
}

/** Does to `source` what was done to `cell`, which no longer needs it. */
export function passCancellation(cell: Cell, source: Cell): void {
  const flags = cell._flags;
  const cancellation = cancellationOf(cell);
  if (!(flags & Flag.Shielded)) stopAs(cell, source, cancellation);
  giveUpOn(source, cancellation);
  inheritWork(cell, source);
}

/**
 * Cancels `cell`, with the signal's reason, if `signal` is aborted while it is pending. After its success, that
 * aborts its task's signal for as long as a step works on the value.
 */
export function cancelOnAbort(cell: Cell, signal: AbortSignal | undefined): void {
  if (signal === undefined || statusOf(cell) !== 0) return;
  if (signal.aborted) return void cancel(cell, true, new Cancellation(signal.reason));
  const signals = signalsOf(cell);
  const abortValue = (): void => abortAll(signals, () => new CancellationError(signal.reason));
  const abort = (): void => {
    if ((cell._flags & (Flag.Passed | Flag.Shared | Flag.Owned)) === +Flag.Passed)
      spread(abortValue, undefined);
    else cancel(cell, true, new Cancellation(signal.reason));
  };
  (signals.teardowns ??= []).push(onAbort(signal, abort));
}

/** Makes a cell ignore loss of interest, or heed it again. */
export function setOwned(cell: Cell, isOwned: boolean): void {
  statusOf(cell);
  cell._flags = isOwned ? cell._flags | Flag.Owned : cell._flags & ~Flag.Owned;
}

/** Makes a new cell one that only settling ends. */
export function forbidCancel(cell: Cell): Cell {
  cell._flags |= Flag.Uncancellable | Flag.Anchored;
  return cell;
}
