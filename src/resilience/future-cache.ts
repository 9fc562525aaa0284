import { checkCount, checkFunction, checkOptionalBoolean } from '../argument/checks.js';
import { refuse } from '../argument/refuse.js';
import {
  cancellationOf,
  type Cell,
  copyOutcome,
  createCell,
  hasSucceeded,
  inheritWork,
  isDone,
  isThenable,
  letGo,
  setOwned,
  succeed,
  takeValue,
  type TaskContext,
  wait,
  type Waiter,
  watch,
  type Work,
} from '../engine/index.js';
import { futureOf, type ListenableFuture } from '../future/listenable-future.js';
import type { FutureSource, Where } from '../future/task.js';
import { checkWhere } from '../future/where.js';
import { inspectKey } from '../runtime/inspect-key.js';
import { schedulerOf, type SchedulerOptions } from '../scheduler/set-delay.js';
import { type Duration, toLimit } from '../time/duration.js';
import { KeptValues } from './kept-values.js';
import { runOn } from './run-on.js';

/** How a {@link FutureCache} is made. */
export interface FutureCacheOptions extends SchedulerOptions {
  /** How long a value is kept, from the success of its load. With 0, only loads are shared. The default is for ever. */
  keepFor?: Duration;
  /** How many values are kept. The least recently used goes first. Pending loads do not count. The default is 1000. */
  maxSize?: number;
  /** Whether a load goes on, and is kept, after its last caller has gone. The default is false. */
  keepAlive?: boolean;
  /** Where loads run, such as a limiter or a breaker. */
  executor?: Where;
}

/**
 * Loads the value of a key once for all who ask, and keeps it. Failures and cancellations are never kept. Keys are
 * compared as a `Map` compares them. It holds no timer.
 *
 * @example
 * ```ts
 * const users = new FutureCache((id: string, { signal }) => loadUser(id, signal), { keepFor: { minutes: 5 } });
 * const user = await users.get('ada');
 * ```
 */
export class FutureCache<K, T> {
  /** The loads that new callers join, and whose values will be kept. */
  private readonly loads = new Map<K, Cell>();
  private readonly values: KeptValues<K, T>;
  private readonly keepAlive: boolean;
  private readonly executor: Where | undefined;

  /** @param load - A task that also takes the key. It runs in the context of the `get` that needed it. */
  constructor(
    private readonly load: (key: K, context: TaskContext) => FutureSource<T> | T,
    options: FutureCacheOptions = {},
  ) {
    checkFunction(load, 'load');
    const scheduler = schedulerOf(options);
    const { keepFor, maxSize = 1000, keepAlive = false } = options;
    this.values = new KeptValues(toLimit(keepFor, 'keepFor'), checkCount(maxSize, 'maxSize'), scheduler);
    checkOptionalBoolean((this.keepAlive = keepAlive), 'keepAlive');
    checkWhere((this.executor = options.executor), 'executor');
  }

  /** How many keys have a value or a pending load. */
  get size(): number {
    return this.values.size + this.loads.size;
  }

  /**
   * The value of `key`: the one that is kept, that of the pending load, or that of a load which starts now. The future
   * is this caller's own, so cancelling it ends no other. The load is aborted when its last caller has gone.
   */
  get(key: K): ListenableFuture<T> {
    const kept = this.values.use(key);
    if (kept) {
      const cell = createCell();
      succeed(cell, kept.value);
      return futureOf(cell);
    }
    const pending = this.loads.get(key);
    // A cancelled load is still listed while its signal's listeners run.
    return futureOf(pending && !isDone(pending) ? new Caller(pending).cell : this.startLoad(key));
  }

  /** Keeps `value` for `key`. The callers of a pending load still get that load's value, but it is not kept. */
  set(key: K, value: T): void {
    if (isThenable(value)) refuse('value', 'a value, not a future or a promise', value);
    this.loads.delete(key);
    this.values.set(key, value);
  }

  /** Forgets `key`. The callers of a pending load still get its value, but it is not kept, and nobody else joins it. */
  invalidate(key: K): void {
    this.loads.delete(key);
    this.values.delete(key);
  }

  /** As `invalidate`, for every key. */
  invalidateAll(): void {
    this.loads.clear();
    this.values.clear();
  }

  /** The counts. */
  toString(): string {
    return `FutureCache[${this.values.size} kept, ${this.loads.size} loading]`;
  }

  /** @internal */
  [inspectKey](): string {
    return this.toString();
  }

  /** Returns the cell of the first caller. */
  private startLoad(key: K): Cell {
    const { load } = this;
    const cell = createCell();
    setOwned(cell, this.keepAlive);
    this.loads.set(key, cell);
    // It is the first listener, so the cache is up to date when a caller hears.
    watch(cell, () => this.endLoad(key, cell));
    const caller = new Caller(cell);
    runOn(this.executor, cell, (context) => load(key, context), load);
    return caller.cell;
  }

  private endLoad(key: K, load: Cell): void {
    if (this.loads.get(key) !== load) return;
    this.loads.delete(key);
    // Taking the value keeps a caller's later step from aborting the signal of what others will get.
    if (hasSucceeded(load) && this.values.keepsAny) this.values.set(key, takeValue(load));
  }
}

/** One caller's wait for a load. However that ends early, to the load it is only a loss of interest. */
class Caller implements Work {
  readonly _onlyWaits = true;
  readonly cell: Cell = createCell(this);
  private readonly waiter: Waiter;

  /** @param load - Is pending. */
  constructor(private readonly load: Cell) {
    this.waiter = wait(load, () => copyOutcome(this.cell, load));
  }

  _release(): boolean {
    const { cell, load } = this;
    if (hasSucceeded(cell)) return false;
    // It is passed on, so that a breaker can tell a timeout.
    const cancellation = cancellationOf(cell);
    this.waiter.giveUp(cancellation);
    letGo(load, cancellation);
    inheritWork(cell, load);
    return false;
  }

  _describe(): string {
    return 'FutureCache';
  }

  _inputs(): Cell[] {
    return [this.load];
  }
}
