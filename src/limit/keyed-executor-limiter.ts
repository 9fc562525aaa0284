import { checkCount } from '../argument/checks.js';
import type { ListenableFuture } from '../future/listenable-future.js';
import type { Executor, Resolved, Task, Where } from '../future/task.js';
import { inspectKey } from '../runtime/inspect-key.js';
import { Dispatcher, type LimitedSubmitOptions, type LimiterOptions } from './dispatcher.js';
import { JobQueue } from './job-queue.js';

/** How a {@link KeyedExecutorLimiter} is made. */
export interface KeyedExecutorLimiterOptions extends LimiterOptions {
  /** How many tasks of one key may run at once: a whole number from 1 up, or `Infinity`. */
  maxConcurrencyPerKey: number;
  /** How many of one key may wait. With 0 none does. The default is `Infinity`. */
  maxQueueSizePerKey?: number;
  /** Where a task runs once it has its key's slot, such as a limiter for all keys together. */
  executor?: Where;
}

/**
 * A concurrency limit for each key. Keys compare as in a `Map`, and an idle key is dropped.
 *
 * @example Three for each host, under twenty in all
 * ```ts
 * const all = new ConcurrencyLimiter({ maxConcurrency: 20 });
 * const perHost = new KeyedExecutorLimiter<string>({ maxConcurrencyPerKey: 3, executor: all });
 * ```
 */
export class KeyedExecutorLimiter<K> {
  private readonly dispatcher: Dispatcher;
  private readonly queues = new Map<K, JobQueue>();
  private readonly maxQueueSize: number;
  private limit: number;

  constructor(options: KeyedExecutorLimiterOptions) {
    this.dispatcher = new Dispatcher('KeyedExecutorLimiter', options);
    this.limit = checkCount(options.maxConcurrencyPerKey, 'maxConcurrencyPerKey');
    this.maxQueueSize = checkCount(options.maxQueueSizePerKey ?? Infinity, 'maxQueueSizePerKey', 0);
  }

  /** How many tasks of one key may run at once. Raising it starts work now, and lowering it interrupts nothing. */
  get maxConcurrencyPerKey(): number {
    return this.limit;
  }

  set maxConcurrencyPerKey(limit: number) {
    this.limit = checkCount(limit, 'maxConcurrencyPerKey');
    for (const queue of this.queues.values()) queue.limit = limit;
    for (const queue of [...this.queues.values()]) queue.resize(this.limit);
  }

  /** How many keys have a task running or waiting. */
  get trackedKeyCount(): number {
    return this.queues.size;
  }

  /** As `ConcurrencyLimiter.submit`, under the limit of `key`. */
  submit<R>(key: K, task: Task<R>, options?: LimitedSubmitOptions): ListenableFuture<Resolved<R>> {
    const queue = this.queues.get(key) ?? this.track(key);
    try {
      return this.dispatcher.submit(queue, task, options);
    } catch (error) {
      this.dropIfIdle(key, queue);
      throw error;
    }
  }

  /** As `submit`, with no future to hold. A failure goes to `onError`, or is reported as unobserved. */
  execute(key: K, task: Task): void {
    this.submit(key, task);
  }

  /** An executor that submits under `key`. Holding it does not keep the key tracked. */
  executorForKey(key: K): Executor {
    return { submit: (task, options) => this.submit(key, task, options) };
  }

  /** How many tasks of `key` are waiting for one of its slots. */
  getUnsubmittedTaskCount(key: K): number {
    return this.queues.get(key)?.queued ?? 0;
  }

  /** A snapshot of how many tasks are waiting, for each key that has any. */
  getUnsubmittedTaskCountMap(): Map<K, number> {
    return new Map([...this.queues].flatMap(([key, { queued }]) => (queued > 0 ? [[key, queued]] : [])));
  }

  /** The name and the number of keys. */
  toString(): string {
    return `${this.dispatcher.label}[${this.trackedKeyCount} keys]`;
  }

  /** @internal */
  [inspectKey](): string {
    return this.toString();
  }

  private track(key: K): JobQueue {
    const queue: JobQueue = new JobQueue(this.limit, this.maxQueueSize, this.dispatcher, () =>
      this.dropIfIdle(key, queue),
    );
    this.queues.set(key, queue);
    return queue;
  }

  private dropIfIdle(key: K, queue: JobQueue): void {
    if (queue.active + queue.queued === 0 && this.queues.get(key) === queue) this.queues.delete(key);
  }
}
