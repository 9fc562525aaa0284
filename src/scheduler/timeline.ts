import { type Clock, LONGEST_HOST_DELAY } from './clock.js';
import { type DueEntry, DueQueue } from './due-queue.js';

/** How long due work may run before the host gets a turn, in milliseconds. */
const TIME_SLICE = 4;

/** Work on a timeline. Its key is the monotonic time at which it is due. */
export interface TimelineEntry extends DueEntry {
  _order: number;
  /** Must not throw. */
  _run(): void;
}

/** The scheduler that a timeline belongs to. */
export interface TimelineOwner {
  /** How many entries wait on all its timelines. */
  _pending: number;
  /** The timeline for work that is scheduled now. */
  _currentTimeline(): Timeline;
}

/** Work ordered by due time and then by arrival, behind one timer of a clock. */
export class Timeline {
  /** The entry whose work is running. */
  running: TimelineEntry | undefined = undefined;
  private readonly queue = new DueQueue<TimelineEntry>();
  private arrivals = 0;
  private timerDue = Infinity;
  private cancelTimer: (() => void) | undefined = undefined;

  constructor(
    readonly clock: Clock,
    readonly owner: TimelineOwner,
  ) {}

  add(entry: TimelineEntry, now: number): void {
    entry._order = this.arrivals++;
    this.owner._pending++;
    this.queue.add(entry);
    if (entry._key < this.timerDue && !this.running) this.arm(now);
  }

  /** The timer stays as it is while other work is pending: waking early once is cheaper than moving it. */
  remove(entry: TimelineEntry): void {
    this.owner._pending--;
    this.queue.remove(entry);
    if ((this.queue.first?._key ?? Infinity) === Infinity) this.disarm();
  }

  private arm(now: number): void {
    this.disarm();
    const due = this.queue.first?._key ?? Infinity;
    if (due === Infinity) return;
    const delay = Math.min(Math.max(due - now, 0), LONGEST_HOST_DELAY);
    this.timerDue = Math.min(due, now + LONGEST_HOST_DELAY);
    this.cancelTimer = this.clock.setTimer(() => this.fire(), delay);
  }

  private disarm(): void {
    this.cancelTimer?.();
    this.cancelTimer = undefined;
    this.timerDue = Infinity;
  }

  /** Runs what is due, for one slice. Work that arrives meanwhile waits for the host's next turn. */
  private fire(): void {
    const { arrivals } = this;
    this.cancelTimer = undefined;
    this.timerDue = Infinity;
    let now = this.clock.monotonic();
    const sliceEnd = now + TIME_SLICE;
    for (
      let next = this.queue.first;
      next && next._key <= now && next._order < arrivals;
      next = this.queue.first
    ) {
      this.remove(next);
      this.running = next;
      next._run();
      now = this.clock.monotonic();
      if (now >= sliceEnd) break;
    }
    this.running = undefined;
    this.arm(now);
  }
}
