import type { Observable } from 'rxjs';
import { checkCount } from '../argument/checks.js';
import type { ListenableFuture } from '../future/listenable-future.js';
import type { Executor, Resolved, Task, Where } from '../future/task.js';
import { inspectKey } from '../runtime/inspect-key.js';
import { type Duration, toLimit, toPeriod } from '../time/duration.js';
import { CountWatch } from './count-watch.js';
import { Dispatcher, type LimitedSubmitOptions, type LimiterOptions } from './dispatcher.js';
import { WindowQueue } from './window-queue.js';

/** How a {@link RateLimiter} is made. */
export interface RateLimiterOptions extends LimiterOptions {
  /** How many tasks may start in any one `interval`: a whole number from 1 up, or `Infinity`. */
  limit: number;
  /** The length of the sliding window. */
  interval: Duration;
  /** How many may wait. With 0 none does. The default is `Infinity`. */
  maxQueueSize?: number;
  /** Where a task runs once the rate allows, such as a wider limiter. Its rate is reserved until it starts. */
  executor?: Where;
}

/**
 * An executor that starts only so many tasks in any sliding window, however long they run. A task that is
 * cancelled while it waits uses none of the rate.
 */
export class RateLimiter implements Executor {
  /** How many tasks run or wait in the `executor`, and how many wait here: now, and whenever that changes. */
  readonly stats$: Observable<{ active: number; queued: number }>;
  private readonly dispatcher: Dispatcher;
  private readonly queue: WindowQueue;
  private readonly counts = new CountWatch(() => this.queue);

  constructor(options: RateLimiterOptions) {
    this.dispatcher = new Dispatcher('RateLimiter', options);
    this.queue = new WindowQueue(
      checkCount(options.limit, 'limit'),
      checkCount(options.maxQueueSize ?? Infinity, 'maxQueueSize', 0),
      this.dispatcher,
      toPeriod(options.interval, 'interval'),
      () => this.counts.changed(),
    );
    this.stats$ = this.counts.stats$;
  }

  /** How many tasks may start in one interval. Those that have started in the last one count against a new limit. */
  get limit(): number {
    return this.queue.limit;
  }

  set limit(limit: number) {
    this.queue.resize(checkCount(limit, 'limit'));
  }

  /** How many tasks are waiting for the rate. */
  get numQueued(): number {
    return this.queue.queued;
  }

  /** As `ConcurrencyLimiter.submit`: starts `task` now if the rate allows, and otherwise queues it. */
  submit<R>(task: Task<R>, options?: LimitedSubmitOptions): ListenableFuture<Resolved<R>> {
    return this.dispatcher.submit(this.queue, task, options);
  }

  /**
   * Starts no more tasks until `resume`, or for `duration`, which never shortens another pause. Tasks that wait in
   * the `executor` come back to this queue, so they block nobody there. Those that are running go on.
   */
  pause(duration?: Duration): void {
    this.queue.pause(toLimit(duration, 'duration'));
  }

  /** Ends any pause. */
  resume(): void {
    this.queue.resume();
  }

  /** Cancels every task that has not started, also one that waits in the `executor`. */
  cancelQueued(): void {
    this.queue.cancelQueued();
  }

  /**
   * Gives a task that has not started another priority, here and in the limiters further on. It goes last among
   * those of that priority. Returns false if it has started or is done, or is not this limiter's.
   */
  setPriority(future: ListenableFuture<unknown>, priority: number): boolean {
    return this.dispatcher.setPriority(this.queue, future, priority);
  }

  /** Succeeds as soon as nothing runs and nothing waits. */
  whenIdle(): ListenableFuture<void> {
    return this.counts.when(({ active, queued }) => active + queued === 0);
  }

  /** The name, and how many tasks wait. */
  toString(): string {
    return `${this.dispatcher.label}[${this.queue.queued} queued]`;
  }

  /** @internal */
  [inspectKey](): string {
    return this.toString();
  }
}
