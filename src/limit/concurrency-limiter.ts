import type { Observable } from 'rxjs';
import { checkCount } from '../argument/checks.js';
import type { ListenableFuture } from '../future/listenable-future.js';
import type { Executor, Resolved, Task, Where } from '../future/task.js';
import { inspectKey } from '../runtime/inspect-key.js';
import { type Duration, toLimit } from '../time/duration.js';
import { CountWatch } from './count-watch.js';
import { Dispatcher, type LimitedSubmitOptions, type LimiterOptions } from './dispatcher.js';
import { JobQueue } from './job-queue.js';

/** How a {@link ConcurrencyLimiter} is made. */
export interface ConcurrencyLimiterOptions extends LimiterOptions {
  /** How many tasks may run at once: a whole number from 1 up, or `Infinity`. */
  maxConcurrency: number;
  /** How many may wait. With 0 none does. The default is `Infinity`. */
  maxQueueSize?: number;
  /** Where a task runs once it has a slot, such as a wider limiter. */
  executor?: Where;
}

/**
 * An executor that runs only so many tasks at once, and queues the rest. A slot is held until the work
 * has really ended, so a cancelled promise keeps it until it settles.
 *
 * @example
 * ```ts
 * const limiter = new ConcurrencyLimiter({ maxConcurrency: 4 });
 * const text = await limiter.submit(async ({ signal }) => (await fetch(url, { signal })).text());
 * ```
 */
export class ConcurrencyLimiter implements Executor {
  /** The counts: now, and whenever they change. */
  readonly stats$: Observable<{ active: number; queued: number }>;
  private readonly dispatcher: Dispatcher;
  private readonly queue: JobQueue;
  private readonly counts = new CountWatch(() => this.queue);

  constructor(options: ConcurrencyLimiterOptions) {
    this.dispatcher = new Dispatcher('ConcurrencyLimiter', options);
    this.queue = new JobQueue(
      checkCount(options.maxConcurrency, 'maxConcurrency'),
      checkCount(options.maxQueueSize ?? Infinity, 'maxQueueSize', 0),
      this.dispatcher,
      () => this.counts.changed(),
    );
    this.stats$ = this.counts.stats$;
  }

  /** How many tasks may run at once. Raising it starts work now, and lowering it interrupts nothing. */
  get maxConcurrency(): number {
    return this.queue.limit;
  }

  set maxConcurrency(limit: number) {
    this.queue.resize(checkCount(limit, 'maxConcurrency'));
  }

  /** How many slots are taken: the sum of the weights of the tasks that have theirs. */
  get numActive(): number {
    return this.queue.active;
  }

  /** How many tasks are waiting. */
  get numQueued(): number {
    return this.queue.queued;
  }

  /** How many slots are free. */
  get remainingActiveCapacity(): number {
    return this.queue.freeSlots;
  }

  /** How many more tasks may wait. */
  get remainingQueueCapacity(): number {
    return Math.max(this.queue.maxQueueSize - this.queue.queued, 0);
  }

  /**
   * Starts `task` now if a slot is free and nothing is queued, and otherwise queues it. If the queue is
   * full, the future has failed with `CapacityReachedError`. A cancelled task leaves the queue at once.
   */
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

  /** Succeeds as soon as fewer than `size` tasks wait. A producer awaits this for back-pressure; all who do wake. */
  whenQueueBelow(size: number): ListenableFuture<void> {
    checkCount(size, 'size');
    return this.counts.when(({ queued }) => queued < size);
  }

  /** The name and the counts. */
  toString(): string {
    return `${this.dispatcher.label}[${this.numActive} of ${this.maxConcurrency} active, ${this.numQueued} queued]`;
  }

  /** @internal */
  [inspectKey](): string {
    return this.toString();
  }
}
