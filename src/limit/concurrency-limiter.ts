import { distinctUntilChanged, map, Observable, Subject } from 'rxjs';
import { checkCount } from '../argument/checks.js';
import { cancelTogether } from '../future/cascade.js';
import { createFuture } from '../future/create-future.js';
import { ListenableFuture } from '../future/listenable-future.js';
import type { Executor, Resolved, Task, Where } from '../future/task.js';
import { Dispatcher, type LimitedSubmitOptions, type LimiterOptions } from './dispatcher.js';
import { SlotQueue } from './slot-queue.js';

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
 * const response = await limiter.submit(({ signal }) => fetch(url, { signal }));
 * ```
 */
export class ConcurrencyLimiter implements Executor {
  /** The counts: now, and whenever they change. */
  readonly stats$: Observable<{ active: number; queued: number }>;
  private readonly dispatcher: Dispatcher;
  private readonly queue: SlotQueue;
  private readonly changes = new Subject<void>();

  constructor(options: ConcurrencyLimiterOptions) {
    this.dispatcher = new Dispatcher('ConcurrencyLimiter', options);
    this.queue = new SlotQueue(
      checkCount(options.maxConcurrency, 'maxConcurrency'),
      checkCount(options.maxQueueSize ?? Infinity, 'maxQueueSize', 0),
      this.dispatcher.label,
      () => this.changes.observed && this.changes.next(),
    );
    // Each subscriber reads the counts for itself, so one that changes them leaves no other with stale ones.
    this.stats$ = new Observable<void>((subscriber) => {
      this.changes.subscribe(subscriber);
      subscriber.next();
    }).pipe(
      map(() => ({ active: this.numActive, queued: this.numQueued })),
      distinctUntilChanged((a, b) => a.active === b.active && a.queued === b.queued),
    );
  }

  /** How many tasks may run at once. Raising it starts work now, and lowering it interrupts nothing. */
  get maxConcurrency(): number {
    return this.queue.limit;
  }

  set maxConcurrency(limit: number) {
    this.queue.limit = checkCount(limit, 'maxConcurrency');
    this.queue.drain();
  }

  /** How many slots are taken. */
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

  /** Starts no more tasks until `resume`. Those that are running go on. */
  pause(): void {
    this.queue.isPaused = true;
  }

  /** Starts tasks again. */
  resume(): void {
    this.queue.isPaused = false;
    this.queue.drain();
  }

  /** Cancels every waiting task. Those that are running go on. */
  cancelQueued(): void {
    cancelTogether(() => {
      for (const job of this.queue.waiting()) if (job instanceof ListenableFuture) job.cancel();
    });
  }

  /** Succeeds as soon as nothing runs and nothing waits. */
  whenIdle(): ListenableFuture<void> {
    return this.when(() => this.numActive + this.numQueued === 0);
  }

  /** Succeeds as soon as fewer than `size` tasks wait. A producer awaits this for back-pressure. */
  whenQueueBelow(size: number): ListenableFuture<void> {
    checkCount(size, 'size');
    return this.when(() => this.numQueued < size);
  }

  /** The name and the counts. */
  toString(): string {
    return `${this.dispatcher.label}[${this.numActive} of ${this.maxConcurrency} active, ${this.numQueued} queued]`;
  }

  private when(isMet: () => boolean): ListenableFuture<void> {
    return createFuture((resolve) =>
      isMet() ? resolve() : this.changes.subscribe(() => isMet() && resolve()),
    );
  }
}
