import type { Linked } from '../runtime/linked-list.js';
import type { Cancellation } from './cancellation.js';
import { Flag } from './flag.js';
import { futureConfig } from './future-config.js';
import type { Leftover } from './leftover.js';
import { withLongStack } from './long-stack.js';
import type { Signals } from './signals.js';

/** What a cell is doing. A cell that has work or a source is busy; one that has neither waits to be set. */
export interface Work {
  /** True if it runs nothing and will start nothing, but only waits for the cell's source or for `_inputs`. */
  readonly _onlyWaits?: boolean;
  /** The name of the user's function in it, for a timeout to show. */
  readonly _taskName?: string;
  /** Hears the cell's source, in place of the cell ending as that did. Must not throw. */
  _hear?(cell: Cell, source: Cell): void;
  /**
   * Called once the cell is done, before its listeners; and again if work that ran on is interrupted later.
   * Returns true if it runs on, and will call `endWork`.
   */
  _release(isInterrupted: boolean, cell: Cell): boolean;
  _describe(): string;
  /** The cells that it is waiting for, other than the source. */
  _inputs?(): Cell[];
}

/** Someone who takes part in a cell's whole life, whatever work it has at the time. None of these may throw. */
export interface Hooks {
  _beforeListeners(isInterrupted: boolean): void;
  _afterListeners?(): void;
  /** What to show in place of the work's description. */
  _describe(): string | undefined;
}

/** A node in a cell's list. A cell is one itself, so a step needs no second node. */
export interface Listener extends Linked<Listener> {
  /** The cell whose list it is in. */
  _source: Cell | undefined;
}

/** A listener that is not a cell. */
export interface Hearer extends Listener {
  /** Must not throw. */
  _hear(source: Cell): void;
}

/** What few cells need. */
class Extras {
  /** The work of other cells that runs on behind this one. */
  leftover: Leftover | undefined = undefined;
  endWatchers: (() => void)[] | undefined = undefined;
  onError: ((error: unknown) => void) | undefined = undefined;
  /** Takes back the report of its failure. */
  retractReport: (() => void) | undefined = undefined;
  /** Why a waiter last gave up on it. A failure that nobody takes is then suppressed. */
  givenUp: Cancellation | undefined = undefined;
  /** A loss of interest that an `await` is holding off. */
  heldOff: Cancellation | undefined = undefined;
  /** While it is dormant, the cell that took its place. */
  follower: Cell | undefined = undefined;
  creationSite: Error | undefined = undefined;
}

const epochs = { current: 0 };

/** The state of one future. There is just this one class, which keeps every access to it fast. */
export class Cell implements Listener {
  _flags = 0;
  /** The value, the error or the `Cancellation`. */
  _result: unknown = undefined;
  _listeners: Listener | undefined = undefined;
  /** How many wait for it, and do not just watch. */
  _waiters = 0;
  _source: Cell | undefined = undefined;
  _next: Listener | undefined = undefined;
  _previous: Listener | undefined = undefined;
  /** The epoch in which someone last took charge of it, by making it or by stopping it. */
  _claimedIn = epochs.current;
  _signals: Signals | undefined = undefined;
  _extras: Extras | undefined = undefined;

  constructor(
    public _work: Work | undefined,
    readonly _hooks: Hooks | undefined,
  ) {}
}

export function createCell(work?: Work, hooks?: Hooks): Cell {
  const cell = new Cell(work, hooks);
  if (hooks !== undefined) cell._flags = Flag.Anchored;
  if (futureConfig.captureStacks) extrasOf(cell).creationSite = withLongStack(() => new Error());
  return cell;
}

export function extrasOf(cell: Cell): Extras {
  return (cell._extras ??= new Extras());
}

/** Begins an epoch. Whoever is about to start a task keeps it, to tell that task's cells from older ones. */
export function beginEpoch(): number {
  return ++epochs.current;
}

export function claim(cell: Cell): void {
  cell._claimedIn = epochs.current;
}

/** Gives a pending cell other work, or none. */
export function setWork(cell: Cell, work: Work | undefined): void {
  cell._work = work;
}

export function hooksOf(cell: Cell): Hooks | undefined {
  return cell._hooks;
}
