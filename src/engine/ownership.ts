/*
 * Who is responsible for what. Whoever starts a task begins an epoch, and keeps it. The task is responsible for
 * each cell that it has waited for, at any remove, and that was made or stopped in that epoch or a later one.
 * An older cell that nobody has stopped lives on for others, with all that is behind it.
 */
import { statusOf } from './bypass.js';
import { cancelTogether } from './cascade.js';
import { Cell } from './cell.js';
import { Flag } from './flag.js';
import { endWork, epochOf, isBusy, type Leftover, watchEnd } from './leftover.js';
import { watch } from './listeners.js';
import { inputsOf } from './pending-steps.js';
import { abortSignals } from './signals.js';
import { letGo } from './stop.js';

/** Whether nothing at all runs on behind a finished cell. */
export function hasEnded(cell: Cell): boolean {
  return !isBusy(cell) && cell._extras?.leftover === undefined;
}

/**
 * Calls back once the task of a finished cell, which began in `epoch`, is responsible for no more work.
 * @param isExempt - Picks pending cells that are not to be waited for.
 */
export function whenWorkEnds(
  cell: Cell,
  epoch: number,
  callback: () => void,
  isExempt?: (pending: Cell) => boolean,
): void {
  if (hasEnded(cell)) return callback();
  const cells = responsibilities(cell, epoch);
  let current = cells.next();
  const visit = (): void => {
    for (; !current.done; current = cells.next()) {
      const next = current.value;
      const isWorking = statusOf(next) ? isBusy(next) : hasOwnWork(next) && !isExempt?.(next);
      if (isWorking) return watchEnd(next, visit);
    }
    callback();
  };
  visit();
}

/** As `whenWorkEnds`, for a cell that may still be pending. */
export function whenEnded(
  cell: Cell,
  epoch: number,
  callback: () => void,
  isExempt?: (pending: Cell) => boolean,
): void {
  watch(cell, () => whenWorkEnds(cell, epoch, callback, isExempt));
}

/** Interrupts what the task of a finished cell has let run on, as after `cancel(false)`. */
export function interruptLeftover(cell: Cell, epoch: number): void {
  const all = [...responsibilities(cell, epoch)];
  cancelTogether(() => all.forEach((each) => letGo(each)));
  for (const each of all) {
    if ((each._flags & Flag.Stopped) === +Flag.Ordered) {
      each._flags |= Flag.Interrupted;
      abortSignals(each);
    }
    if (each._flags & Flag.Done && each._work?._release(true, each) === false) endWork(each);
  }
}

/** Says that `cell` stands for a task which its only waiter has handed on to an executor. */
export function markHandedOn(cell: Cell): void {
  statusOf(cell);
  cell._flags |= Flag.HandedOn;
}

function hasOwnWork({ _work: work }: Cell): boolean {
  return work !== undefined && !work._onlyWaits;
}

/** It looks behind a cell only when the caller has done with that, since a cell's leftover grows until it ends. */
function* responsibilities(root: Cell, epoch: number): Generator<Cell, void> {
  const found = new Set<Cell | Leftover>([root]);
  for (const next of found) {
    if (next instanceof Cell) {
      yield next;
      if (next._extras?.leftover) found.add(next._extras.leftover);
      if (statusOf(next) !== 0 || hasOwnWork(next)) continue;
      for (const input of inputsOf(next)) if (epochOf(input) >= epoch) found.add(input);
    } else if (next.epoch >= epoch) {
      for (const part of next.cell ? [next.cell] : next.parts) found.add(part);
    }
  }
}
