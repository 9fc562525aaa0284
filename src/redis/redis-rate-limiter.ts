import {
  type Duration,
  type Executor,
  type LimitedSubmitOptions,
  type ListenableFuture,
  RejectedExecutionError,
  type Resolved,
  type Task,
} from '../index.js';
import { toMilliseconds, toPeriod } from '../time/duration.js';
import { inspectKey } from '../runtime/inspect-key.js';
import { Connection } from './connection.js';
import { keysOf } from './keys.js';
import { checkRedisOptions, type RedisLimiterOptions, toStoredLimit } from './options.js';
import { pauseScript } from './pause-script.js';
import { persist } from './persist.js';
import { checkStorable } from './real-time.js';
import { SharedLimit } from './shared-limit.js';

/** How long a waiter keeps its place unheard, and how long it does without Redis. */
const PATIENCE = 30_000;

/** How a {@link RedisRateLimiter} is made. */
export interface RedisRateLimiterOptions extends RedisLimiterOptions {
  /** How many tasks may start in any one `interval` in all processes: a whole number from 1 up, or `Infinity`. */
  limit: number;
  /** The length of the sliding window. */
  interval: Duration;
}

/**
 * An executor that starts only so many tasks in any sliding window, in all the processes that share a Redis.
 * A task that is cancelled while it waits uses none of the rate.
 *
 * @example
 * ```ts
 * const api = new RedisRateLimiter({ client, name: 'geocoder', limit: 50, interval: { seconds: 1 } });
 * const place = await api.submit(({ signal }) => geocode(address, { signal }));
 * ```
 */
export class RedisRateLimiter implements Executor {
  /** @internal */ private readonly _limit: SharedLimit;
  /** @internal */ private readonly _connection: Connection;
  /** @internal */ private readonly _keys: string[];

  /** Sends nothing to Redis until a task is submitted. */
  constructor(options: RedisRateLimiterOptions) {
    checkRedisOptions(options);
    this._connection = Connection.of(options.client);
    this._keys = keysOf('rate', options.name);
    this._limit = new SharedLimit('RedisRateLimiter', options, this._connection, {
      keys: this._keys,
      limit: toStoredLimit(options.limit, 'limit'),
      lease: PATIENCE,
      interval: checkStorable(toPeriod(options.interval, 'interval'), 'interval'),
    });
  }

  /**
   * Runs `task` once Redis has granted it some of the rate. A cancelled task leaves the queue at once. After
   * 30 seconds without Redis, the future fails with `RejectedExecutionError`, whose `cause` says why.
   */
  submit<R>(task: Task<R>, options?: Omit<LimitedSubmitOptions, 'weight'>): ListenableFuture<Resolved<R>> {
    return this._limit.backlog.submit(task, options);
  }

  /**
   * Grants nothing to any process for `duration`, and never shortens another pause. This limiter stops at the
   * call. Resolves once Redis has the pause, or rejects with `RejectedExecutionError` after 30 seconds without.
   */
  pause(duration: Duration): Promise<void> {
    const args = [this._connection.newId(), checkStorable(toMilliseconds(duration, 'duration'), 'duration')];
    const stored = persist(() => pauseScript.run(this._connection.driver, this._keys, args), PATIENCE);
    return this._limit.withholdDuring(stored).catch((cause: unknown) => {
      throw new RejectedExecutionError(`${this._limit.backlog.label} could not be paused`, { cause });
    });
  }

  /**
   * Refuses new tasks and cancels those that wait. Those that are running go on. Resolves once this process
   * has left the line. It never rejects, and leaves the client open.
   */
  close(): Promise<void> {
    return this._limit.close();
  }

  /** The name, and how many tasks wait in this process. */
  toString(): string {
    return `${this._limit.backlog.label}[${this._limit.backlog.queued} queued]`;
  }

  /** @internal */
  [inspectKey](): string {
    return this.toString();
  }
}
