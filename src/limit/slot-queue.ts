import { type Cell, hasEnded, isCancelling, postpone, whenWorkEnds } from '../engine/index.js';
import { type AsyncContext, captureContext, runInContext } from '../runtime/async-context.js';
import { Heap, type HeapEntry } from '../runtime/heap.js';
import { append, type Linked, prepend, remove } from '../runtime/linked-list.js';

/** Something that wants slots. */
export interface Ticket extends Linked<Ticket> {
  /** Set exactly while it waits. */
  _lane: Lane | undefined;
  _context: AsyncContext | undefined;
  /** How many slots it takes. */
  readonly _weight: number;
  /** Called when it has been given them. Must not throw. */
  _admit(): void;
}

/** The tickets of one priority, in order of arrival. */
export interface Lane extends HeapEntry {
  first: Ticket | undefined;
}

/** The one queue that grants slots: higher priority first, and equal priority in order. Nobody overtakes. */
export class SlotQueue {
  active = 0;
  queued = 0;
  private readonly lanes = new Heap<Lane>();
  private readonly lanesByKey = new Map<number, Lane>();
  private isDraining = false;
  protected isClosed = false;

  /** @param onChange - Called whenever the counts have come to rest after a change. */
  constructor(
    public limit: number,
    readonly maxQueueSize: number,
    private readonly onChange?: () => void,
  ) {}

  get freeSlots(): number {
    return Math.max(this.limit - this.active, 0);
  }

  /** Whether a ticket of `weight` could be admitted right now. One that is over the limit runs alone. */
  fits(weight: number): boolean {
    return !this.isClosed && this.freeSlots >= Math.min(weight, this.limit);
  }

  /** Takes slots for a caller who needs no ticket because it need not wait. Returns false if it must. */
  tryTake(weight: number): boolean {
    if (this.queued > 0 || !this.fits(weight)) return false;
    this.take(weight);
    return true;
  }

  /** Admits `ticket` at once if it can, and otherwise queues it. Returns false if the queue is full. */
  enter(ticket: Ticket, priority = 0): boolean {
    if (this.tryTake(ticket._weight)) {
      ticket._admit();
      this.changed();
      return true;
    }
    // Slots can be free beside a queue for a moment, while a finished task's listeners run.
    const isAboutToDrain = this.canAdmit();
    const overtakes =
      !isAboutToDrain && -priority < (this.lanes.first?._key ?? -Infinity) && this.fits(ticket._weight);
    if (!overtakes && this.queued >= this.maxQueueSize + (isAboutToDrain ? this.freeSlots : 0)) return false;
    ticket._context = captureContext();
    this.enqueue(ticket, priority);
    if (overtakes) this.drain();
    else this.changed();
    return true;
  }

  /** Takes a waiting ticket out of the queue. Call `drain` afterwards. */
  leave(ticket: Ticket): void {
    const lane = ticket._lane!;
    ticket._lane = undefined;
    lane.first = remove(lane.first!, ticket);
    this.queued--;
    if (lane.first === undefined) {
      this.lanes.remove(lane);
      this.lanesByKey.delete(lane._key);
    }
  }

  /**
   * Gives back slots, once the task of a finished cell, which began in `epoch`, is responsible for no more work.
   * Call `drain` afterwards: if that is now, the next task should start only after the cell's listeners.
   */
  free(weight: number, cell?: Cell, epoch = 0): void {
    if (cell === undefined || hasEnded(cell)) this.giveBack(weight);
    else this.freeWhenWorkEnds(weight, cell, epoch);
  }

  /** Admits waiting tickets while there are slots. It loops, so synchronous tasks do not nest. */
  drain(): void {
    if (this.isDraining) return;
    if (this.canAdmit()) {
      if (isCancelling()) return postpone(drain, this);
      this.isDraining = true;
      do this.admitFirst();
      while (this.canAdmit());
      this.isDraining = false;
    }
    this.changed();
  }

  /** Admits nothing from now on. */
  close(): void {
    this.isClosed = true;
  }

  /** The waiting tickets, in no particular order. */
  waiting(): Ticket[] {
    const tickets: Ticket[] = [];
    for (const lane of this.lanesByKey.values()) {
      for (let ticket = lane.first; ticket; ticket = ticket._next) tickets.push(ticket);
    }
    return tickets;
  }

  /** Puts a ticket last among those of its priority, or first. */
  enqueue(ticket: Ticket, priority: number, isFirst = false): void {
    const key = 0 - priority;
    const first = this.lanes.first;
    let lane = first?._key === key ? first : this.lanesByKey.get(key);
    if (lane === undefined) {
      lane = { first: undefined, _key: key, _order: 0, _index: -1 };
      this.lanesByKey.set(key, lane);
      this.lanes.add(lane);
    }
    lane.first = (isFirst ? prepend : append)(lane.first, ticket);
    ticket._lane = lane;
    this.queued++;
  }

  /** Whether the first ticket could be admitted right now. */
  protected canAdmit(): boolean {
    return this.queued > 0 && this.fits(this.lanes.first!.first!._weight);
  }

  protected take(weight: number): void {
    this.active += weight;
  }

  protected giveBack(weight: number): void {
    this.active -= weight;
  }

  protected changed(): void {
    this.onChange?.();
  }

  /** Whether a pending cell cannot end until this queue admits something. A slot must not be held for it. */
  protected isHeldUp(_pending: Cell): boolean {
    return false;
  }

  private admitFirst(): void {
    const ticket = this.lanes.first!.first!;
    const context = ticket._context;
    ticket._context = undefined;
    this.leave(ticket);
    this.take(ticket._weight);
    // eslint-disable-next-line @typescript-eslint/unbound-method -- called on `ticket`
    runInContext(context, ticket._admit, ticket);
  }

  private freeWhenWorkEnds(weight: number, cell: Cell, epoch: number): void {
    let isLater = false;
    const giveBack = (): void => {
      this.giveBack(weight);
      if (isLater) this.drain();
    };
    whenWorkEnds(cell, epoch, giveBack, (pending) => this.isHeldUp(pending));
    isLater = true;
  }
}

function drain(queue: SlotQueue): void {
  queue.drain();
}
