import type { SchedulerLike, Subscription } from 'rxjs';
import { checkCount } from '../argument/checks.js';
import type { ListenableFuture } from '../future/listenable-future.js';
import type { Executor, Resolved, Task } from '../future/task.js';
import { monotonicTime, setDelay } from '../scheduler/set-delay.js';
import { type Duration, toPeriod } from '../time/duration.js';
import { Dispatcher, type LimitedSubmitOptions, type LimiterOptions } from './dispatcher.js';
import { SlotQueue } from './slot-queue.js';

/** How a {@link RateLimiter} is made. */
export interface RateLimiterOptions extends LimiterOptions {
  /** How many tasks may start in any one `interval`: a whole number from 1 up, or `Infinity`. */
  limit: number;
  /** The length of the sliding window. */
  interval: Duration;
  /** How many may wait. With 0 none does. The default is `Infinity`. */
  maxQueueSize?: number;
}

/**
 * An executor that starts only so many tasks in any sliding window, however long they run. A task that is
 * cancelled while it waits uses none of the rate.
 */
export class RateLimiter implements Executor {
  private readonly dispatcher: Dispatcher;
  private readonly queue: SlotQueue;

  constructor(options: RateLimiterOptions) {
    this.dispatcher = new Dispatcher('RateLimiter', options);
    this.queue = new WindowQueue(
      checkCount(options.limit, 'limit'),
      checkCount(options.maxQueueSize ?? Infinity, 'maxQueueSize', 0),
      this.dispatcher.label,
      toPeriod(options.interval, 'interval'),
      this.dispatcher.scheduler,
    );
  }

  /** As `ConcurrencyLimiter.submit`: starts `task` now if the rate allows, and otherwise queues it. */
  submit<R>(task: Task<R>, options?: LimitedSubmitOptions): ListenableFuture<Resolved<R>> {
    return this.dispatcher.submit(this.queue, task, options);
  }

  /** The name, and how many tasks wait. */
  toString(): string {
    return `${this.dispatcher.label}[${this.queue.queued} queued]`;
  }
}

/** A queue whose slots come free a fixed time after they were taken. It holds a timer only while someone waits. */
class WindowQueue extends SlotQueue {
  /** When each slot comes free, in order. Those before `oldest` have. */
  private readonly expiries: number[] = [];
  private oldest = 0;
  private timer: Subscription | undefined = undefined;

  constructor(
    limit: number,
    maxQueueSize: number,
    label: string,
    private readonly interval: number,
    private readonly scheduler: SchedulerLike,
  ) {
    super(limit, maxQueueSize, label);
  }

  override get freeSlots(): number {
    const { expiries } = this;
    const now = monotonicTime(this.scheduler);
    while (this.oldest < expiries.length && expiries[this.oldest] <= now) this.oldest++;
    // Trimmed in halves, which keeps the cost of each start constant.
    if (this.oldest * 2 > expiries.length) this.oldest -= expiries.splice(0, this.oldest).length;
    return this.limit - (expiries.length - this.oldest);
  }

  protected override take(): void {
    super.take();
    this.expiries.push(monotonicTime(this.scheduler) + this.interval);
  }

  protected override changed(): void {
    if (this.queued === 0) {
      this.timer?.unsubscribe();
      this.timer = undefined;
    } else {
      this.timer ??= setDelay(this.scheduler, this.timeToNextSlot(), () => {
        this.timer = undefined;
        this.drain();
      });
    }
  }

  private timeToNextSlot(): number {
    return this.freeSlots > 0 ? 0 : this.expiries[this.oldest] - monotonicTime(this.scheduler);
  }
}
