import { isCancelling, postpone } from '../future/cascade.js';
import type { ListenableFuture } from '../future/listenable-future.js';
import { remainderOf, whenWorkEnds } from '../future/unfinished-work.js';
import { type AsyncContext, captureContext, runInContext } from '../runtime/async-context.js';
import { Heap, type HeapEntry } from '../runtime/heap.js';
import { append, type Linked, remove } from '../runtime/linked-list.js';

/** A node of any list. A ticket is in no other while it waits, so the queue borrows its links. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- an alias cannot name itself here
interface Node extends Linked<Node> {}

/** Something that wants a slot. */
export interface Ticket extends Node {
  /** Set exactly while it waits. */
  _lane: Lane | undefined;
  _context: AsyncContext | undefined;
  /** Called when it has been given a slot. Must not throw. */
  _admit(): void;
}

/** The tickets of one priority, in order of arrival. */
export interface Lane extends HeapEntry {
  first: Node | undefined;
}

/** The one queue that grants slots: higher priority first, and equal priority in order. */
export class SlotQueue {
  active = 0;
  queued = 0;
  isPaused = false;
  private readonly lanes = new Heap<Lane>();
  private readonly lanesByKey = new Map<number, Lane>();
  private isDraining = false;

  /**
   * @param label - What to call its owner in messages.
   * @param onChange - Called whenever the counts have come to rest after a change.
   */
  constructor(
    public limit: number,
    readonly maxQueueSize: number,
    readonly label: string,
    protected readonly onChange?: () => void,
  ) {}

  get freeSlots(): number {
    return Math.max(this.limit - this.active, 0);
  }

  /** How many tickets could be admitted right now. */
  get openings(): number {
    return this.isPaused ? 0 : this.freeSlots;
  }

  /** Admits `ticket` at once if it can, and otherwise queues it. Returns false if the queue is full. */
  enter(ticket: Ticket, priority = 0): boolean {
    // Slots can be free beside a queue for a moment, while a finished task's listeners run.
    const { openings } = this;
    if (openings > 0 && this.queued === 0) {
      this.take();
      ticket._admit();
    } else if (this.queued < this.maxQueueSize + openings) {
      this.enqueue(ticket, 0 - priority);
    } else {
      return false;
    }
    this.changed();
    return true;
  }

  /** Takes a waiting ticket out of the queue. Call `drain` afterwards. */
  leave(ticket: Ticket): void {
    const lane = ticket._lane!;
    ticket._lane = ticket._context = undefined;
    lane.first = remove(lane.first!, ticket);
    this.queued--;
    if (lane.first === undefined) {
      this.lanes.remove(lane);
      this.lanesByKey.delete(lane._key);
    }
  }

  /**
   * Gives back the slot of a finished future, once its work has really ended. Call `drain` afterwards:
   * if that is now, the next task should start only after the future's listeners.
   */
  free(future: ListenableFuture<unknown>): void {
    if (remainderOf(future) === undefined) this.active--;
    else this.freeWhenWorkEnds(future);
  }

  /** Admits waiting tickets while there are slots. It loops, so synchronous tasks do not nest. */
  drain(): void {
    if (this.isDraining) return;
    if (this.queued > 0 && this.openings > 0 && isCancelling()) return postpone(drain, this, undefined);
    this.isDraining = true;
    while (this.queued > 0 && this.openings > 0) {
      // Only tickets are ever put in a lane.
      const ticket = this.lanes.first!.first as Ticket;
      const context = ticket._context;
      this.leave(ticket);
      this.take();
      // eslint-disable-next-line @typescript-eslint/unbound-method -- called on `ticket`
      runInContext(context, ticket._admit, ticket);
    }
    this.isDraining = false;
    this.changed();
  }

  /** The waiting tickets, in no particular order. */
  waiting(): Node[] {
    const tickets: Node[] = [];
    for (const lane of this.lanesByKey.values()) {
      for (let ticket = lane.first; ticket; ticket = ticket._next) tickets.push(ticket);
    }
    return tickets;
  }

  protected take(): void {
    this.active++;
  }

  protected changed(): void {
    this.onChange?.();
  }

  private freeWhenWorkEnds(future: ListenableFuture<unknown>): void {
    let isLater = false;
    whenWorkEnds(future, () => {
      this.active--;
      if (isLater) this.drain();
    });
    isLater = true;
  }

  private enqueue(ticket: Ticket, key: number): void {
    const first = this.lanes.first;
    let lane = first?._key === key ? first : this.lanesByKey.get(key);
    if (lane === undefined) {
      lane = { first: undefined, _key: key, _order: 0, _index: -1 };
      this.lanesByKey.set(key, lane);
      this.lanes.add(lane);
    }
    lane.first = append(lane.first, ticket);
    ticket._lane = lane;
    ticket._context = captureContext();
    this.queued++;
  }
}

function drain(queue: SlotQueue): void {
  queue.drain();
}
