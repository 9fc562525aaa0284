/*
 * A cell can be done while its work is not: a cancelled promise runs on until it settles, and so does an
 * input that a combinator no longer needs. The cells that waited for such a cell point to it as their
 * leftover. Nothing listens along those pointers until someone asks when the work ends.
 */
import { type Cell, extrasOf } from './cell.js';
import { Flag } from './flag.js';

/** One busy cell, or several leftovers. It never changes, so that cells can share it. */
export interface Leftover {
  /** The oldest claim on the way to it. Only a task that began no later is responsible for it. */
  readonly epoch: number;
  readonly cell: Cell | undefined;
  readonly parts: readonly Leftover[];
  /** How many cells it may hold, and how many of those were busy when it was last weeded. */
  readonly size: number;
  readonly busy: number;
}

/** How many cells may pile up before the first weeding. */
const SLACK = 8;
const NO_PARTS: readonly Leftover[] = [];

export function isBusy(cell: Cell): boolean {
  return cell._work !== undefined || cell._source !== undefined || (cell._flags & Flag.Leaving) !== 0;
}

export function epochOf(cell: Cell): number {
  return cell._flags & Flag.HandedOn ? Infinity : cell._claimedIn;
}

/** What remains of the work of `cell`, for someone who waited for it. */
export function leftoverOf(cell: Cell): Leftover | undefined {
  return isBusy(cell) ? leftoverAt(cell, epochOf(cell)) : behind(cell);
}

/** Counts what remains of the work of `source` as left over by `heir`. */
export function inheritWork(heir: Cell, source: Cell): void {
  if (isBusy(source) || source._extras !== undefined) add(heir, leftoverOf(source));
}

/** As `inheritWork`, for what `source` has left behind so far, and not for `source` itself. */
export function inheritLeftover(heir: Cell, source: Cell): void {
  add(heir, behind(source));
}

function leftoverAt(cell: Cell, epoch: number): Leftover {
  return { epoch, cell, parts: NO_PARTS, size: 1, busy: 1 };
}

function behind(cell: Cell): Leftover | undefined {
  const leftover = cell._extras?.leftover;
  if (leftover === undefined) return undefined;
  if (leftover.cell && !isBusy(leftover.cell) && !leftover.cell._extras?.leftover) return undefined;
  const epoch = epochOf(cell);
  return leftover.epoch <= epoch ? leftover : { ...leftover, epoch };
}

/** It takes constant time, apart from a weeding each time that the size has doubled. */
function add(heir: Cell, added: Leftover | undefined): void {
  if (added === undefined || added.cell === heir) return;
  const extras = extrasOf(heir);
  const had = extras.leftover;
  if (had === undefined || had === added) return void (extras.leftover = added);
  const [size, busy] = [had.size + added.size, Math.max(had.busy, added.busy)];
  const both = { epoch: Infinity, cell: undefined, parts: [had, added], size, busy };
  extras.leftover = size > 2 * busy + SLACK ? weed(both) : both;
}

/** The same, flat and without the cells whose work has ended. */
function weed(leftover: Leftover): Leftover | undefined {
  const busy = new Map<Cell, number>();
  const visited = new Map<Leftover, number>();
  const toVisit: [Leftover, number][] = [[leftover, Infinity]];
  for (const [next, above] of toVisit) {
    const epoch = Math.min(above, next.epoch);
    if (epoch <= (visited.get(next) ?? -1)) continue;
    visited.set(next, epoch);
    const { cell } = next;
    if (cell === undefined) for (const part of next.parts) toVisit.push([part, epoch]);
    else if (isBusy(cell)) busy.set(cell, Math.max(epoch, busy.get(cell) ?? epoch));
    else if (cell._extras?.leftover) toVisit.push([cell._extras.leftover, epoch]);
  }
  const parts = Array.from(busy, ([cell, epoch]) => leftoverAt(cell, epoch));
  return parts.length > 1 ? { ...leftover, parts, size: parts.length, busy: parts.length } : parts[0];
}

/** The notice that the work of a finished cell has ended. */
export function endWork(cell: Cell): void {
  cell._work = undefined;
  tellEndWatchers(cell);
}

/** Calls back when `cell` has told its listeners, or when its work ends or hands on. It may still be busy then. */
export function watchEnd(cell: Cell, callback: () => void): void {
  cell._flags |= Flag.Anchored;
  (extrasOf(cell).endWatchers ??= []).push(callback);
}

export function tellEndWatchers({ _extras: extras }: Cell): void {
  const watchers = extras?.endWatchers;
  if (watchers === undefined) return;
  extras!.endWatchers = undefined;
  for (const callback of watchers) callback();
}
