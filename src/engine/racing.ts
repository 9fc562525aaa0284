/* A promise that is passed to a race may be anybody's, and may never settle. So no task waits for one that lost. */
import { Subscription } from 'rxjs';
import { BARE_PROMISE, cellOf, concludeWork } from './adopt.js';
import { type Cell, createCell } from './cell.js';
import { isBusy, leftoverOf, watchEnd } from './leftover.js';
import { watch } from './listeners.js';
import { succeed } from './settle.js';
import { forbidCancel } from './stop.js';

/** A promise keeps every callback for as long as it is pending, so all its races share one cell. */
const racingPromises = new WeakMap<object, Cell>();

export function racingCell(promise: PromiseLike<unknown>): Cell {
  let cell = racingPromises.get(promise);
  if (cell === undefined) {
    racingPromises.set(promise, (cell = forbidCancel(cellOf(promise))));
    watch(cell, () => racingPromises.delete(promise));
  }
  return cell;
}

/** Whether all that remains of an input is a promise that was passed in. */
export function leavesOnlyPromise(input: Cell): boolean {
  return leftoverOf(input)?.cell?._work === BARE_PROMISE;
}

/**
 * For a race that was stopped undecided. If nothing but promises remains of it, one of them is the work, so this
 * gives a cell that is busy until the first has settled. The others have then lost.
 */
export function firstToEnd(inputs: readonly Cell[]): Cell | undefined {
  if (inputs.length === 0 || !inputs.every(leavesOnlyPromise)) return undefined;
  const first = forbidCancel(createCell(BARE_PROMISE));
  const watchers = new Subscription();
  const end = (): void => {
    watchers.unsubscribe();
    concludeWork(first, succeed, undefined);
  };
  first._claimedIn = 0;
  for (const input of inputs) {
    const { cell, epoch } = leftoverOf(input)!;
    first._claimedIn = Math.max(first._claimedIn, epoch);
    watchers.add(watch(cell!, (promise) => (isBusy(promise) ? watchEnd(promise, end) : end())));
  }
  return first;
}
