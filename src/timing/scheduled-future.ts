import { EmptyError, Observable, type SchedulerLike, type Subscriber, type Subscription } from 'rxjs';
import { checkFunction } from '../argument/checks.js';
import { Flag } from '../future/flag.js';
import { LenientRun } from '../future/lenient-run.js';
import { type ListenableFuture, PlainFuture } from '../future/listenable-future.js';
import { listen } from '../future/listeners.js';
import { takeError } from '../future/outcome.js';
import { SettableFuture } from '../future/settable-future.js';
import { copyOutcome, resolve, settle } from '../future/settle.js';
import { submit } from '../future/submit.js';
import { NO_VALUE, runTask } from '../future/task-run.js';
import type { TaskContext, Where } from '../future/task.js';
import { inheritWork, undoable } from '../future/unfinished-work.js';
import { subscribeHeld } from '../runtime/subscribe-held.js';
import { Progress, repeat } from './repeat.js';
import type { Timetable } from './timetable.js';

type Future = ListenableFuture<unknown>;

/** What a timed task is called with: the signal of this one run, and a handle on the series' future. */
export interface RunContext extends TaskContext {
  /** Cancels the future, and so ends the series. */
  cancel(this: void, mayInterruptIfRunning?: boolean, reason?: unknown): boolean;
  /** Whether the future has been cancelled. */
  isCancelled(this: void): boolean;
  /** Ends the series with a value. */
  set(this: void, value: unknown): boolean;
  /** Ends the series with a failure. */
  setException(this: void, error: unknown): boolean;
  /** As the future's `getDelay`. */
  getDelay(this: void): number;
}

/**
 * The future of timed work. It succeeds with the last run's value, or fails with the first failure.
 * Settling it in any way ends its schedule and, but for `cancel(false)`, aborts a run in flight.
 */
export class ScheduledFuture<T> extends SettableFuture<T> {
  /** @internal */ readonly _progress: Progress;
  /** @internal */ _where: Where | undefined = undefined;
  /** @internal */ private _task: ((context: never) => unknown) | undefined;
  /** @internal */ private _schedule: Subscription | undefined = undefined;
  /** @internal How the engine is told of the run in flight. */
  private _turn: Subscriber<T> | undefined = undefined;

  /** It is made by `waitFor`, `repeatEvery`, a `ScheduledExecutor` or the factories of `FutureAction`. */
  protected constructor(notForUsers: never);
  /** @internal */
  protected constructor(task: (context: never) => unknown, count: number);
  protected constructor(task: (context: never) => unknown, count?: number) {
    super();
    checkFunction(task, 'task');
    this._task = task;
    this._progress = new Progress(count!);
  }

  /** @internal A future that has no owner, and is not started yet. */
  static _create<T>(task: (context: RunContext) => unknown, count: number): ScheduledFuture<T> {
    const future = new ScheduledFuture<T>(task, count);
    future._flags &= ~Flag.Owned;
    return future;
  }

  /** Milliseconds until the next run: zero during a run and once done, and `Infinity` if none is scheduled. */
  getDelay(): number {
    return this._isOpen() ? Math.max(this._progress.due - this._progress.readClock(), 0) : 0;
  }

  /** Ends the schedule, and succeeds with `value` or adopts it. Returns false if the outcome was decided already. */
  override set(value: T | PromiseLike<T>): boolean {
    this._schedule?.unsubscribe();
    return super.set(value);
  }

  /** Says when the next run is, or that one is in flight. */
  protected override pendingToString(): string | undefined {
    if (!this._isOpen()) return undefined;
    if (!this._schedule) return 'not yet scheduled';
    return this._turn ? `run ${this._progress.started} in flight` : `due in ${Math.ceil(this.getDelay())} ms`;
  }

  /** @internal */
  _start(timetable: Timetable, scheduler: SchedulerLike): this {
    if (!this._isOpen()) return this;
    let last: unknown = NO_VALUE;
    const runs = new Observable<T>((turn) => this._submitRun(turn));
    this._work = undoable('schedule', () => this._schedule!.unsubscribe());
    subscribeHeld(
      runs.pipe(repeat(timetable, scheduler, this._progress)),
      (held) => (this._schedule = held),
      {
        next: (value) => this._publish((last = value)),
        error: (error) => settle(this, Flag.Failed, error),
        complete: () => (last === NO_VALUE ? this.setException(new EmptyError()) : resolve(this, last)),
      },
    );
    return this;
  }

  /** @internal */
  _isRecurrent(): boolean {
    return this._progress.started + this._progress.remaining > 1;
  }

  /** @internal It listens to each run itself, so that a cancellation reaches the run as it is. */
  override _hear(run: Future): void {
    const turn = this._turn!;
    this._turn = undefined;
    const isCancelledOneShot = run._flags & Flag.Cancelled && !this._isRecurrent();
    if (this._flags & Flag.Delegated || isCancelledOneShot) return copyOutcome(this, run);
    // What earlier runs left unfinished is forgotten, or an endless series would collect it for ever.
    this._unfinished = undefined;
    inheritWork(this, run);
    if (!(run._flags & Flag.Succeeded))
      return settle(this, Flag.Failed | (run._flags & Flag.Excused), takeError(run));
    // The task that this future was made with gives a T.
    if (run._result !== NO_VALUE) turn.next(run._result as T);
    turn.complete();
  }

  /** @internal */
  override _beforeListeners(): void {
    this._task = this._turn = this._where = this._schedule = undefined;
    super._beforeListeners();
  }

  /** @internal Hears each run's value. */
  protected _publish(_value: T): void {}

  /** @internal The future of a run that is about to start. */
  protected _createRun(): Future {
    return new PlainFuture();
  }

  /** @internal Its functions are bound, so that a task can destructure them. */
  protected _contextFor(own: TaskContext): RunContext {
    return {
      get signal() {
        return own.signal;
      },
      cancel: (mayInterruptIfRunning, reason) => this.cancel(mayInterruptIfRunning, reason),
      isCancelled: () => this.isCancelled(),
      // A task's result type is inferred from the task, so its context cannot name it.
      set: (value) => this.set(value as T),
      setException: (error) => this.setException(error),
      getDelay: () => this.getDelay(),
    };
  }

  /** @internal */
  private _submitRun(turn: Subscriber<T>): void {
    const executor = this._where;
    const task = this._task!;
    const start = (run: Future): Future => {
      this._progress.begin();
      // The factory that took the task typed it for this class's context.
      new LenientRun(run)._start((own) => task(this._contextFor(own) as never), task);
      return run;
    };
    const run = executor ? new PlainFuture() : this._createRun();
    this._turn = turn;
    listen(run, this, true);
    if (executor) runTask(run, () => submit(() => start(this._createRun()), { executor }));
    else start(run);
  }
}
