import type { Unsubscribable } from 'rxjs';
import { reportError } from '../runtime/report-error.js';
import { statusOf } from './bypass.js';
import type { Cancellation } from './cancellation.js';
import { descend, isTooDeep, postpone } from './cascade.js';
import type { Cell, Hearer, Listener } from './cell.js';
import { giveUpOn } from './failure-reports.js';
import { link, unlink } from './links.js';
import { tell, tellAll } from './settle.js';
import { letGo } from './stop.js';

/** Adds a listener, or tells it at once if `source` is done. One that `waits` keeps `source` going. */
export function listen(source: Cell, listener: Listener, waits = true): void {
  if (statusOf(source) !== 0) {
    if (!isTooDeep()) return descend(tell, listener, source);
    postpone(tellAll, source);
  }
  link(source, listener, waits);
}

/** Someone who waits for a cell. Unsubscribing is a loss of interest. */
export interface Waiter extends Unsubscribable {
  /** Stops waiting, and leaves the cell running. */
  giveUp(cancellation?: Cancellation): void;
}

class Callback implements Hearer, Waiter {
  _next: Listener | undefined = undefined;
  _previous: Listener | undefined = undefined;
  _source: Cell | undefined = undefined;

  constructor(
    private callback: ((cell: Cell) => void) | undefined,
    private readonly waits: boolean,
  ) {}

  _hear(source: Cell): void {
    const callback = this.callback!;
    this.callback = undefined;
    try {
      callback(source);
    } catch (error) {
      reportError(error);
    }
  }

  giveUp(cancellation?: Cancellation): void {
    const source = this.leave();
    if (source !== undefined) giveUpOn(source, cancellation);
  }

  unsubscribe(): void {
    const source = this.leave();
    if (source === undefined || !this.waits) return;
    letGo(source);
    giveUpOn(source);
  }

  private leave(): Cell | undefined {
    this.callback = undefined;
    return unlink(this, this.waits);
  }
}

/** Calls back when `cell` is done, without keeping it going. */
export function watch(cell: Cell, callback: (cell: Cell) => void): Unsubscribable {
  const listener = new Callback(callback, false);
  listen(cell, listener, false);
  return listener;
}

/** Calls back when `cell` is done, and keeps it going until then. */
export function wait(cell: Cell, callback: (cell: Cell) => void): Waiter {
  const listener = new Callback(callback, true);
  listen(cell, listener);
  return listener;
}
