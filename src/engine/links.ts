import { append, remove } from '../runtime/linked-list.js';
import type { Cell, Listener } from './cell.js';

/** Puts `listener` last in the list of `source`. One that `waits` keeps `source` going. */
export function link(source: Cell, listener: Listener, waits: boolean): void {
  source._listeners = append(source._listeners, listener);
  listener._source = source;
  if (waits) source._waiters++;
}

/** Removes a listener, and returns the cell that it was listening to, if any. That cell is left as it is. */
export function unlink(listener: Listener, waits = true): Cell | undefined {
  const source = listener._source;
  if (source !== undefined) {
    source._listeners = remove(source._listeners!, listener);
    listener._source = undefined;
    if (waits) source._waiters--;
  }
  return source;
}
