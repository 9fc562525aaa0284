import type { SchedulerLike } from 'rxjs';
import { checkFunction, checkSignal } from '../argument/checks.js';
import { cancelOnAbort, isOpen, setOwned, type TaskContext } from '../engine/index.js';
import { SettableFuture } from '../future/settable-future.js';
import type { RunPolicy } from './repeat.js';
import { Series } from './series.js';
import type { Timetable } from './timetable.js';

/** What a timed task is called with: the signal of this one run, and a handle on the series' future. */
export interface RunContext extends TaskContext {
  /** Cancels the future, and so ends the series. */
  cancel(this: void, mayInterruptIfRunning?: boolean, reason?: unknown): boolean;
  /** Whether the future has been cancelled. */
  isCancelled(this: void): boolean;
  /** Ends the series with a value, which may be a promise. This run's signal is not aborted by that. */
  set(this: void, value: unknown): boolean;
  /** Ends the series with a failure. */
  setException(this: void, error: unknown): boolean;
  /** As the future's `getDelay`. */
  getDelay(this: void): number;
}

/**
 * The future of timed work. It succeeds with the last run's value, or fails with the first failure.
 * Settling it in any way ends its schedule. That aborts a run in flight, unless it is `cancel(false)`, which
 * leaves the run whole, or the run's own `set`.
 */
export class ScheduledFuture<T> extends SettableFuture<T> {
  /** @internal */ readonly _series: Series;

  /** It is made by `waitFor`, `repeatEvery`, a `ScheduledExecutor` or the factories of `FutureAction`. */
  protected constructor(notForUsers: never);
  /** @internal */
  protected constructor(task: (context: never) => unknown, count: number);
  protected constructor(task: (context: never) => unknown, count?: number) {
    super();
    checkFunction(task, 'task');
    this._series = new Series(this._cell, this, task, count!);
  }

  /** @internal A future that has no owner, and is not started yet. */
  static _create<T>(task: (context: RunContext) => unknown, count: number): ScheduledFuture<T> {
    const future = new ScheduledFuture<T>(task, count);
    setOwned(future._cell, false);
    return future;
  }

  /** Milliseconds until the next run: zero during a run and once done, and `Infinity` if none is scheduled. */
  getDelay(): number {
    return isOpen(this._cell) ? this._series.delay : 0;
  }

  /** Ends the schedule, and succeeds with `value` or adopts it. Returns false if the outcome was decided already. */
  override set(value: T | PromiseLike<T>): boolean {
    if (isOpen(this._cell)) this._series.stop();
    return super.set(value);
  }

  /** Says when the next run is, or that one is in flight. */
  protected override pendingToString(): string | undefined {
    return isOpen(this._cell) ? this._series._describe() : undefined;
  }

  /** @internal */
  _start(timetable: Timetable, scheduler: SchedulerLike, signal?: AbortSignal, policy?: RunPolicy): this {
    checkSignal(signal);
    cancelOnAbort(this._cell, signal);
    if (isOpen(this._cell)) this._series.start(timetable, scheduler, policy);
    return this;
  }

  /** @internal */
  override _beforeListeners(isInterrupted: boolean): void {
    this._series.forget();
    super._beforeListeners(isInterrupted);
  }

  /** @internal */
  _publish(_value: T): void {}

  /** @internal */
  _call(task: (context: never) => unknown, own: TaskContext, keep: () => void): unknown {
    // The factory that took the task typed it for this class's context.
    return task(this._contextFor(own, keep) as never);
  }

  /** @internal Its functions are bound, so that a task can destructure them. */
  protected _contextFor(own: TaskContext, keep: () => void): RunContext {
    return {
      get signal() {
        return own.signal;
      },
      cancel: (mayInterruptIfRunning, reason) => this.cancel(mayInterruptIfRunning, reason),
      isCancelled: () => this.isCancelled(),
      // A task's result type is inferred from the task, so its context cannot name it.
      set: (value) => (isOpen(this._cell) && keep(), this.set(value as T)),
      setException: (error) => this.setException(error),
      getDelay: () => this.getDelay(),
    };
  }
}
