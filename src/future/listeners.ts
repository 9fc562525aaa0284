import type { Unsubscribable } from 'rxjs';
import { append, type Linked, remove } from '../runtime/linked-list.js';
import { reportError } from '../runtime/report-error.js';
import { statusOf } from './bypass.js';
import { letGo } from './cancellation.js';
import { descend, isTooDeep, postpone } from './cascade.js';
import type { ListenableFuture } from './listenable-future.js';

type Future = ListenableFuture<unknown>;

/** A node in a future's list. A future is one itself, so a derived future needs no second object. */
export interface Listener extends Linked<Listener> {
  /** The future whose list it is in. */
  _source: Future | undefined;
  /** Must not throw. */
  _hear(source: Future): void;
}

/** Adds a listener, or tells it at once if `source` is done. One that `waits` keeps `source` going. */
export function listen(source: Future, listener: Listener, waits: boolean): void {
  if (statusOf(source) !== 0) {
    if (!isTooDeep()) return descend(tell, listener, source);
    postpone(tellAll, source, undefined);
  }
  source._listeners = append(source._listeners, listener);
  listener._source = source;
  if (waits) source._waiters++;
}

/** Removes a listener, and returns the future that it was listening to, if any. */
export function stopListening(listener: Listener, waits: boolean): Future | undefined {
  const source = listener._source;
  if (source !== undefined) {
    source._listeners = remove(source._listeners!, listener);
    listener._source = undefined;
    if (waits) source._waiters--;
  }
  return source;
}

/** Tells the listeners one at a time, so that each can still remove those behind it. */
export function tellAll(source: Future): void {
  for (let listener = source._listeners; listener !== undefined; listener = source._listeners) {
    source._listeners = remove(listener, listener);
    listener._source = undefined;
    listener._hear(source);
  }
}

function tell(listener: Listener, source: Future): void {
  listener._hear(source);
}

/** A function as a listener. */
export class Callback<F extends Future> implements Listener, Unsubscribable {
  _next: Listener | undefined = undefined;
  _previous: Listener | undefined = undefined;
  _source: Future | undefined = undefined;

  constructor(
    private callback: ((future: F) => void) | undefined,
    private readonly waits: boolean,
  ) {}

  _hear(source: Future): void {
    const callback = this.callback!;
    this.callback = undefined;
    try {
      // It is only ever added to the future that it was made for.
      callback(source as F);
    } catch (error) {
      reportError(error);
    }
  }

  unsubscribe(): void {
    this.callback = undefined;
    const source = stopListening(this, this.waits);
    if (source !== undefined && this.waits) letGo(source);
  }
}

/** Calls back when `future` is done, without keeping it going. */
export function watch<F extends Future>(future: F, callback: (future: F) => void): Callback<F> {
  const listener = new Callback(callback, false);
  listen(future, listener, false);
  return listener;
}

/** Calls back when `future` is done. Unsubscribing is a loss of interest. */
export function wait<F extends Future>(future: F, callback: (future: F) => void): Callback<F> {
  const listener = new Callback(callback, true);
  listen(future, listener, true);
  return listener;
}
