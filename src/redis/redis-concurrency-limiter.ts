import type { Duration, Executor, LimitedSubmitOptions, ListenableFuture, Resolved, Task } from '../index.js';
import { toPeriod } from '../time/duration.js';
import { inspectKey } from '../runtime/inspect-key.js';
import { Connection } from './connection.js';
import { keysOf } from './keys.js';
import { checkRedisOptions, type RedisLimiterOptions, toStoredLimit } from './options.js';
import { checkStorable } from './real-time.js';
import { SharedLimit } from './shared-limit.js';

/** How a {@link RedisConcurrencyLimiter} is made. */
export interface RedisConcurrencyLimiterOptions extends RedisLimiterOptions {
  /** How many tasks may run at once in all processes: a whole number from 1 up, or `Infinity`. */
  maxConcurrency: number;
  /** How long a process that has gone silent keeps its slots. The default is 30 seconds. */
  lease?: Duration;
}

/**
 * An executor that runs only so many tasks at once in all the processes that share a Redis. A slot is a
 * lease, which is renewed until the work has really ended. If that fails, the task is aborted and fails
 * with {@link LeaseLostError}.
 *
 * @example
 * ```ts
 * const renders = new RedisConcurrencyLimiter({ client, name: 'renders', maxConcurrency: 4 });
 * const page = await renders.submit(({ signal }) => render(url, { signal }));
 * ```
 */
export class RedisConcurrencyLimiter implements Executor {
  /** @internal */ private readonly _limit: SharedLimit;
  /** @internal */ private readonly _maxConcurrency: number;

  /** Sends nothing to Redis until a task is submitted. */
  constructor(options: RedisConcurrencyLimiterOptions) {
    checkRedisOptions(options);
    const { client, name, maxConcurrency, lease = 30_000 } = options;
    this._maxConcurrency = maxConcurrency;
    this._limit = new SharedLimit('RedisConcurrencyLimiter', options, Connection.of(client), {
      keys: keysOf('concurrency', name),
      limit: toStoredLimit(maxConcurrency, 'maxConcurrency'),
      lease: checkStorable(toPeriod(lease, 'lease'), 'lease'),
      interval: 0,
    });
  }

  /**
   * Runs `task` once Redis has granted it a slot. A cancelled task leaves the queue at once. After one lease
   * without Redis, the future fails with `RejectedExecutionError`, whose `cause` says why.
   */
  submit<R>(task: Task<R>, options?: Omit<LimitedSubmitOptions, 'weight'>): ListenableFuture<Resolved<R>> {
    return this._limit.backlog.submit(task, options);
  }

  /**
   * Refuses new tasks and cancels those that wait. Resolves once the running ones have ended and their
   * slots have been given back. It never rejects, and leaves the client open.
   */
  close(): Promise<void> {
    return this._limit.close();
  }

  /** The name, and this process's counts. */
  toString(): string {
    const { backlog, numActive } = this._limit;
    return `${backlog.label}[${numActive} of ${this._maxConcurrency} active here, ${backlog.queued} queued]`;
  }

  /** @internal */
  [inspectKey](): string {
    return this.toString();
  }
}
