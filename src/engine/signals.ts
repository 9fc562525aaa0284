/*
 * A task's signal goes along with its value, since a response's body is still tied to its request. The
 * cell that takes the value keeps the giver's `Signals`, and aborts them if it is interrupted itself.
 */
import { statusOf } from './bypass.js';
import { cancellationOf } from './cancellation.js';
import { descend } from './cascade.js';
import type { Cell } from './cell.js';
import { Flag } from './flag.js';

/** Chromium calls no listener that is nested in some forty others, so an event counts for more than a call. */
const LEVELS_OF_AN_EVENT = 3;

/** What interrupting a cell aborts. */
export class Signals {
  /** That of its own task, once that has asked for it. */
  controller: AbortController | undefined = undefined;
  /** Those that its own value will depend on. */
  kept: Signals[] | undefined = undefined;
  /** Those of the value that its step is working on, asynchronously. */
  input: Signals | undefined = undefined;
  /** Each stops listening to a signal that the user gave. */
  teardowns: (() => void)[] | undefined = undefined;

  constructor(readonly cell: Cell) {}
}

export function signalsOf(cell: Cell): Signals {
  return (cell._signals ??= new Signals(cell));
}

/** The signal of a cell's work, made when it is first asked for. */
export function signalOf(cell: Cell): AbortSignal {
  statusOf(cell);
  const signals = signalsOf(cell);
  if (signals.controller === undefined) {
    signals.controller = new AbortController();
    if (cell._flags & Flag.Interrupted) abortSignals(cell);
  }
  return signals.controller.signal;
}

/** Aborts the signals of an interrupted cell, with the error that it ended in. */
export function abortSignals(cell: Cell): void {
  const cancellation = cell._flags & Flag.Failed ? undefined : cancellationOf(cell);
  if (cell._signals === undefined || cancellation?.sparesSignals) return;
  abortAll(cell._signals, () => (cancellation ? cancellation.error : cell._result));
}

/** @param reasonOf - Is asked only if there is something to abort. */
export function abortAll(signals: Signals, reasonOf: () => unknown): void {
  const all = [signals];
  for (const { controller, kept, input } of all) {
    for (const each of input ? [input, ...(kept ?? [])] : (kept ?? [])) {
      if (!(each.cell._flags & (Flag.Shared | Flag.Owned))) all.push(each);
    }
    if (controller) descend(abort, controller, reasonOf(), LEVELS_OF_AN_EVENT);
  }
}

function abort(controller: AbortController, reason: unknown): void {
  controller.abort(reason);
}

/** `heir` is taking the value of `source`. The signals go with it, if it is the only one who waited. */
export function passSignals(heir: Cell, source: Cell): void {
  const signals = source._signals;
  if (signals === undefined || (signals.controller === undefined && signals.kept === undefined)) return;
  if (source._flags & Flag.Pinned) return;
  const isShared = source._flags & (Flag.Told | Flag.Passed | Flag.Shared | Flag.Owned);
  if (isShared || source._waiters !== 1 || heir._flags & Flag.Shielded) source._flags |= Flag.Shared;
  else keepSignals(heir, source);
}

/** Makes the signals of `source` go with the value of `heir`, whatever becomes of `source`. */
export function pinSignals(heir: Cell, source: Cell): void {
  source._flags |= Flag.Pinned;
  keepSignals(heir, source);
}

function keepSignals(heir: Cell, source: Cell): void {
  source._flags |= Flag.Passed;
  (signalsOf(heir).kept ??= []).push(signalsOf(source));
}

/** A step has gone on beyond its call. It keeps its input's signals only while it works on that. */
export function holdInput(signals: Signals): void {
  signals.input = signals.kept?.pop();
  signals.kept = undefined;
}

/** A step has succeeded. If it gives the very value that it got, the signals go on with that. */
export function concludeInput(signals: Signals): void {
  const { input } = signals;
  if (input === undefined || input.cell._result !== signals.cell._result) return dropInput(signals);
  signals.input = undefined;
  (signals.kept ??= []).push(input);
}

export function dropInput(signals: Signals): void {
  if (signals.input !== undefined) release(signals.input);
  signals.input = undefined;
}

/** Lets go of the signals that a pending cell has kept so far. */
export function dropKept(cell: Cell): void {
  cell._signals?.kept?.splice(0).forEach(release);
}

/** Nothing can follow the value any further, so all that was kept for it is let go. */
export function release(signals: Signals): void {
  const all = [signals];
  for (let next = all.pop(); next; next = all.pop()) {
    const { kept, input, teardowns } = next;
    next.kept = next.input = next.teardowns = undefined;
    if (teardowns) for (const teardown of teardowns) teardown();
    if (kept) for (const each of kept) all.push(each);
    if (input) all.push(input);
  }
}
