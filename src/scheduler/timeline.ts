import { Heap, type HeapEntry } from '../runtime/heap.js';
import { type Clock, LONGEST_HOST_DELAY } from './clock.js';

/** How long due work may run before the host gets a turn, in milliseconds. */
const TIME_SLICE = 4;

/** Work on a timeline. Its key is the monotonic time at which it is due. */
export interface TimelineEntry extends HeapEntry {
  _order: number;
  /** Must not throw. */
  _run(): void;
}

/** Work ordered by due time and then by arrival, behind one timer of a clock. */
export class Timeline {
  private readonly heap = new Heap<TimelineEntry>();
  private arrivals = 0;
  private isFiring = false;
  private timerDue = Infinity;
  private cancelTimer: (() => void) | undefined = undefined;

  constructor(readonly clock: Clock) {}

  add(entry: TimelineEntry, now: number): void {
    entry._order = this.arrivals++;
    this.heap.add(entry);
    if (entry._key < this.timerDue && !this.isFiring) this.arm(now);
  }

  /** The timer stays as it is while other work is pending: waking early once is cheaper than moving it. */
  remove(entry: TimelineEntry): void {
    this.heap.remove(entry);
    if (this.nextDue === Infinity) this.disarm();
  }

  private get nextDue(): number {
    return this.heap.first?._key ?? Infinity;
  }

  private arm(now: number): void {
    this.disarm();
    if (this.nextDue === Infinity) return;
    this.timerDue = Math.min(this.nextDue, now + LONGEST_HOST_DELAY);
    const delay = Math.min(Math.max(this.nextDue - now, 0), LONGEST_HOST_DELAY);
    this.cancelTimer = this.clock.setTimer(() => this.fire(), delay);
  }

  private disarm(): void {
    this.cancelTimer?.();
    this.cancelTimer = undefined;
    this.timerDue = Infinity;
  }

  /** Runs what is due, for one slice. Work that arrives meanwhile waits for the host's next turn. */
  private fire(): void {
    const { heap, clock, arrivals } = this;
    this.cancelTimer = undefined;
    this.timerDue = Infinity;
    this.isFiring = true;
    let now = clock.monotonic();
    const sliceEnd = now + TIME_SLICE;
    for (let next = heap.first; next && next._key <= now && next._order < arrivals; next = heap.first) {
      heap.remove(next);
      next._run();
      now = clock.monotonic();
      if (now >= sliceEnd) break;
    }
    this.isFiring = false;
    this.arm(now);
  }
}
