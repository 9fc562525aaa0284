import { Cancellation, cancellationOf } from './cancellation.js';
import { proceed } from './cascade.js';
import { Cell, type Hearer, type Listener } from './cell.js';
import { CancellationError } from './errors.js';
import { giveUpOn, markHandled, reportUnlessHandled, tellOnError } from './failure-reports.js';
import { Flag } from './flag.js';
import { inheritWork, tellEndWatchers } from './leftover.js';
import { unlink, unlinkFirst } from './links.js';
import { abortSignals, concludeInput, passSignals, release } from './signals.js';
import { passCancellation } from './stop.js';

/** Gives a cell its outcome, and tells everyone. Does nothing to one that is done. */
export function settle(cell: Cell, flags: number, result: unknown): void {
  if (cell._flags & Flag.Done) return;
  cell._flags |= flags;
  cell._result = result;
  proceed(announce, cell);
}

/** Succeeds with a value that is known to be no thenable. */
export function succeed(cell: Cell, value: unknown): void {
  settle(cell, Flag.Succeeded, value);
}

/** Fails with `error`, even if that is a `CancellationError`. */
export function fail(cell: Cell, error: unknown): void {
  settle(cell, Flag.Failed, error);
}

/** Fails with `error`, or is cancelled by it. If it comes too late, it is reported as suppressed. */
export function reject(cell: Cell, error: unknown): void {
  if (cell._flags & Flag.Done) cancellationOf(cell).suppress(error);
  else if (error instanceof CancellationError)
    settle(cell, Flag.Cancelled, new Cancellation(error.cause, error));
  else fail(cell, error);
}

/** Settles `cell` as `source` did. It takes over the leftover, and the signals or the duty to report. */
export function copyOutcome(cell: Cell, source: Cell): void {
  if (cell._flags & Flag.Done) return;
  const flags = source._flags;
  const cutsTaskShort = flags & (Flag.Stopped | Flag.Told) ? 0 : flags & Flag.RanTask;
  if (flags & Flag.Succeeded) passSignals(cell, source);
  else markHandled(source);
  inheritWork(cell, source);
  settle(cell, (flags & (Flag.Done | Flag.Excused)) | cutsTaskShort, source._result);
}

/** Stops the work of a cell that has just got its outcome, and tells its listeners, in Guava's order. */
export function announce(cell: Cell): void {
  const { _flags: flags, _hooks: hooks } = cell;
  const isInterrupted = (flags & Flag.Interrupted) !== 0;
  if (cell._signals !== undefined) {
    if (isInterrupted) abortSignals(cell);
    else if (flags & Flag.Succeeded) concludeInput(cell._signals);
  }
  if (cell._work !== undefined && !cell._work._release(isInterrupted, cell)) cell._work = undefined;
  // A cancelled cell that was set to another tells its own listeners first. A timeout never does.
  if (cell._source !== undefined && (flags & Flag.Failed || !(flags & Flag.Delegated))) leaveSource(cell);
  hooks?._beforeListeners(isInterrupted);
  if (flags & Flag.Failed) tellOnError(cell);
  tellAll(cell);
  if (cell._source !== undefined) leaveSource(cell);
  cell._flags |= Flag.Told;
  if (cell._signals !== undefined && !(cell._flags & Flag.Passed)) release(cell._signals);
  if (!(flags & Flag.Succeeded)) reportUnlessHandled(cell);
  if (cell._extras !== undefined) tellEndWatchers(cell);
  hooks?._afterListeners?.();
}

function leaveSource(cell: Cell): void {
  cell._flags |= Flag.Leaving;
  passCancellation(cell, unlink(cell)!);
  cell._flags ^= Flag.Leaving;
}

/** Tells the listeners one at a time, so that each can still remove those behind it. */
export function tellAll(source: Cell): void {
  for (let listener = source._listeners; listener !== undefined; listener = source._listeners) {
    unlinkFirst(source, listener);
    tell(listener, source);
  }
}

export function tell(listener: Listener, source: Cell): void {
  // There is no third kind of listener.
  if (!(listener instanceof Cell)) return (listener as Hearer)._hear(source);
  const { _flags: flags, _work: work } = listener;
  if (flags & Flag.Done) {
    inheritWork(listener, source);
    if (source._flags & Flag.Failed) giveUpOn(source, cancellationOf(listener));
  } else if (flags & Flag.Delegated || work?._hear === undefined) {
    copyOutcome(listener, source);
  } else {
    work._hear(listener, source);
  }
}
