import { checkCount } from '../argument/checks.js';
import type { ListenableFuture } from '../future/listenable-future.js';
import type { Executor, Resolved, Task, Where } from '../future/task.js';
import { Heap, type HeapEntry } from '../runtime/heap.js';
import { inspectKey } from '../runtime/inspect-key.js';
import { monotonicTime } from '../scheduler/set-delay.js';
import { type Duration, toMilliseconds, toPeriod } from '../time/duration.js';
import { Dispatcher, type LimitedSubmitOptions, type LimiterOptions } from './dispatcher.js';
import { WindowQueue } from './window-queue.js';

/** How a {@link KeyedRateLimiter} is made. */
export interface KeyedRateLimiterOptions extends LimiterOptions {
  /** How many tasks of one key may start in any one `interval`: a whole number from 1 up, or `Infinity`. */
  limitPerKey: number;
  /** The length of the sliding window. */
  interval: Duration;
  /** How many of one key may wait. With 0 none does. The default is `Infinity`. */
  maxQueueSizePerKey?: number;
  /** Where a task runs once its key's rate allows, such as a limiter for all keys together. */
  executor?: Where;
}

/** A key's queue. The heap's `_key` is the time from which it can be forgotten. */
interface Tracked<K> extends HeapEntry {
  _key: number;
  readonly key: K;
  readonly queue: WindowQueue;
}

/**
 * A rate limit for each key. Keys compare as in a `Map`. One whose window is empty and that is not paused is
 * forgotten at the next call, so no timer is held for that.
 *
 * @example Ten a second for each host
 * ```ts
 * const perHost = new KeyedRateLimiter<string>({ limitPerKey: 10, interval: { seconds: 1 } });
 * await perHost.submit(new URL(url).host, ({ signal }) => load(url, signal));
 * ```
 */
export class KeyedRateLimiter<K> {
  /** @internal */ private readonly _dispatcher: Dispatcher;
  /** @internal */ private readonly _createQueue: (onChange: () => void) => WindowQueue;
  /** @internal */ private readonly _tracked = new Map<K, Tracked<K>>();
  /** @internal The keys for which nothing waits. */ private readonly _resting = new Heap<Tracked<K>>();

  constructor(options: KeyedRateLimiterOptions) {
    const dispatcher = (this._dispatcher = new Dispatcher('KeyedRateLimiter', options));
    const limit = checkCount(options.limitPerKey, 'limitPerKey');
    const maxQueueSize = checkCount(options.maxQueueSizePerKey ?? Infinity, 'maxQueueSizePerKey', 0);
    const interval = toPeriod(options.interval, 'interval');
    this._createQueue = (onChange) =>
      new WindowQueue(limit, maxQueueSize, dispatcher, interval, onChange, onChange);
  }

  /** How many keys have a task waiting, a start in their window, or a pause. */
  get trackedKeyCount(): number {
    this._forgetExpired();
    return this._tracked.size;
  }

  /** As `RateLimiter.submit`, under the limit of `key`. */
  submit<R>(key: K, task: Task<R>, options?: LimitedSubmitOptions): ListenableFuture<Resolved<R>> {
    return this._dispatcher.submit(this._queueOf(key), task, options);
  }

  /** An executor that submits under `key`. Holding it does not keep the key tracked. */
  executorForKey(key: K): Executor {
    return { submit: (task, options) => this.submit(key, task, options) };
  }

  /** Starts no task of `key` for `duration`, as `RateLimiter.pause` does. It never shortens another pause. */
  pauseKey(key: K, duration: Duration): void {
    const length = toMilliseconds(duration, 'duration');
    this._queueOf(key).pause(length);
  }

  /** The name and the number of keys. */
  toString(): string {
    return `${this._dispatcher.label}[${this.trackedKeyCount} keys]`;
  }

  /** @internal */
  [inspectKey](): string {
    return this.toString();
  }

  /** @internal */
  private _queueOf(key: K): WindowQueue {
    this._forgetExpired();
    let tracked = this._tracked.get(key);
    if (tracked === undefined) {
      const queue = this._createQueue(() => this._tracked.get(key) === tracked && this._file(tracked!));
      this._tracked.set(key, (tracked = { key, queue, _key: 0, _order: 0, _index: -1 }));
      this._file(tracked);
    }
    return tracked.queue;
  }

  /** @internal Notes when a key can be forgotten. */
  private _file(tracked: Tracked<K>): void {
    if (tracked._index >= 0) this._resting.remove(tracked);
    tracked._key = tracked.queue.forgettableAt;
    if (tracked._key < Infinity) this._resting.add(tracked);
  }

  /** @internal */
  private _forgetExpired(): void {
    const now = monotonicTime(this._dispatcher.scheduler);
    for (let first = this._resting.first; first && first._key <= now; first = this._resting.first) {
      // A task that is being handed on right now has not been filed yet.
      if (first.queue.forgettableAt > now) {
        this._file(first);
      } else {
        this._resting.remove(first);
        this._tracked.delete(first.key);
      }
    }
  }
}
