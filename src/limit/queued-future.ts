import { ListenableFuture } from '../future/listenable-future.js';
import { remainderOf, whenWorkEnds } from '../future/unfinished-work.js';
import type { AsyncContext } from '../runtime/async-context.js';
import type { Lane, SlotQueue, Ticket } from './slot-queue.js';

/** A future whose work waits for a slot. */
export abstract class QueuedFuture<T> extends ListenableFuture<T> implements Ticket {
  _lane: Lane | undefined = undefined;
  _context: AsyncContext | undefined = undefined;

  abstract _admit(): void;

  /**
   * Gives the slot back once the work has really ended. If that is now, the caller drains the queue,
   * after the listeners.
   */
  _freeSlot(queue: SlotQueue): void {
    if (remainderOf(this) === undefined) queue.free();
    else freeWhenWorkEnds(this, queue);
  }
}

function freeWhenWorkEnds(future: ListenableFuture<unknown>, queue: SlotQueue): void {
  let isLater = false;
  whenWorkEnds(future, () => {
    queue.free();
    if (isLater) queue.drain();
  });
  isLater = true;
}
