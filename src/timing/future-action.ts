import { concat, defer, EMPTY, type Observable, type SchedulerLike, Subject, throwError } from 'rxjs';
import { checkCount, checkFunction, checkOptionalBoolean, checkOptions } from '../argument/checks.js';
import { refuse } from '../argument/refuse.js';
import {
  type Cell,
  createCell,
  IllegalStateError,
  isOpen,
  stateOf,
  succeed,
  takeError,
  type TaskContext,
  watch,
  whenWorkEnds,
} from '../engine/index.js';
import { endsWithin } from '../future/await-outcome.js';
import type { Resolved, Where } from '../future/task.js';
import { checkWhere } from '../future/where.js';
import { dailyAt } from '../time/daily-at.js';
import { type Duration, toMilliseconds, toPeriod } from '../time/duration.js';
import type { Moment } from '../time/moment.js';
import type { Schedule } from '../time/schedule.js';
import type { TimeOfDay } from '../time/time-of-day.js';
import { policyOf, type SeriesOptions } from './repeat-options.js';
import type { RunPolicy } from './repeat.js';
import { type RunContext, ScheduledFuture } from './scheduled-future.js';
import {
  after,
  atMoment,
  fixedDelay,
  fixedRate,
  type Missed,
  onSchedule,
  type Timetable,
} from './timetable.js';

/** What each run of a {@link FutureAction} is called with. */
export interface Action<A = undefined> extends RunContext {
  /** The action's present argument. */
  getArgument(this: void): A;
  /** Replaces the argument. */
  with(this: void, argument: A): Action<A>;
  /** How many runs have not started yet. */
  getCount(this: void): number;
  /** Sets how many more runs there are. In the last run, that extends the series. */
  setCount(this: void, count: number): Action<A>;
  /** Whether the action has more than one run in all. */
  isRecurrent(this: void): boolean;
}

/** What every factory of {@link FutureAction} takes. */
export interface ActionOptions<A> {
  /** What `getArgument` gives, until `with` replaces it. */
  argument?: A;
}

/**
 * Timed work that can be steered while it is under way. Nothing runs until a `Chronometer` executes it. It
 * ignores loss of interest, and obeys only `cancel()`.
 *
 * @example
 * ```ts
 * const poll = FutureAction.every({ seconds: 5 }, ({ signal }) => fetch('/status', { signal }));
 * poll.results$.subscribe(show);
 * new Chronometer().execute(poll);
 * ```
 */
export class FutureAction<T, A = undefined> extends ScheduledFuture<T> {
  /**
   * Each run's value, from now on. It errors if the action fails, and completes if it ends in any other
   * way. Unsubscribing leaves the action alone.
   */
  readonly results$: Observable<T>;
  /** @internal */ private readonly _results = new Subject<T>();
  /** @internal */ private _isPublishing = false;
  /** @internal */ private readonly _timetable: Timetable;
  /** @internal Kept until it is executed. */ private _policy: RunPolicy | undefined;
  /** @internal */ private _initialDelay: number;
  /** @internal */ private _argument: A;
  /** @internal Set when it is executed. */ private _scheduler: SchedulerLike | undefined = undefined;
  /** @internal */ private _terminated: Cell | undefined = undefined;

  private constructor(
    timetable: Timetable,
    initialDelay: number,
    count: number,
    run: (action: Action<A>) => unknown,
    options: ActionOptions<A> | undefined,
    policy?: RunPolicy,
  ) {
    checkFunction(run, 'run');
    checkOptions(options);
    super(run, count);
    this._timetable = timetable;
    this._policy = policy;
    this._initialDelay = initialDelay;
    // Where no argument is given, `A` is inferred as undefined.
    this._argument = options?.argument as A;
    const ending = defer(() =>
      stateOf(this._cell) === 'failed' ? throwError(() => takeError(this._cell)) : EMPTY,
    );
    this.results$ = concat(this._results, ending);
  }

  /** Runs once, `delay` after it is executed. Given a count, it repeats at that delay. */
  static in<R, A = undefined>(
    delay: Duration,
    run: (action: Action<A>) => R,
    options?: ActionOptions<A>,
  ): FutureAction<Resolved<R>, A> {
    const length = toMilliseconds(delay, 'delay');
    return new FutureAction(length > 0 ? fixedRate(length, 'once') : fixedDelay(0), length, 1, run, options);
  }

  /** Runs once, at `moment` on the wall clock, or at once if that is past. */
  static at<R, A = undefined>(
    moment: Moment,
    run: (action: Action<A>) => R,
    options?: ActionOptions<A> & { timeZone?: string },
  ): FutureAction<Resolved<R>, A> {
    return new FutureAction(atMoment(moment, options?.timeZone), 0, 1, run, options);
  }

  /** Runs after one `period` and at each further one or, with `fixedDelay`, a period after each run ends. */
  static every<R, A = undefined>(
    period: Duration,
    run: (action: Action<A>) => R,
    options?: ActionOptions<A> & SeriesOptions & { missed?: Missed; fixedDelay?: boolean },
  ): FutureAction<Resolved<R>, A> {
    const length = toPeriod(period, 'period');
    checkOptionalBoolean(options?.fixedDelay, 'fixedDelay');
    const timetable = (options?.fixedDelay ? fixedDelay : fixedRate)(length, options?.missed);
    return new FutureAction(timetable, length, Infinity, run, options, policyOf(options));
  }

  /** Runs every day at `timeOfDay`, following daylight saving as `dailyAt` does. */
  static alwaysAt<R, A = undefined>(
    timeOfDay: TimeOfDay,
    run: (action: Action<A>) => R,
    options?: ActionOptions<A> & SeriesOptions & { timeZone?: string; missed?: Missed },
  ): FutureAction<Resolved<R>, A> {
    return FutureAction.on(dailyAt(timeOfDay, options), run, options);
  }

  /** Runs at each time of `schedule`, such as a croner `Cron`, until that has none left. */
  static on<R, A = undefined>(
    schedule: Schedule,
    run: (action: Action<A>) => R,
    options?: ActionOptions<A> & SeriesOptions & { missed?: Missed },
  ): FutureAction<Resolved<R>, A> {
    return new FutureAction(
      onSchedule(schedule, options?.missed),
      0,
      Infinity,
      run,
      options,
      policyOf(options),
    );
  }

  /**
   * Sets the wait before the first run. An action on the wall clock takes its first time after that wait.
   * Throws `IllegalStateError` once the action has been executed.
   */
  after(initialDelay: Duration): this {
    const delay = toMilliseconds(initialDelay, 'initialDelay');
    this._checkUnexecuted();
    this._initialDelay = delay;
    return this;
  }

  /**
   * Sets how many runs are still to start, from 1 to `Infinity`. It does nothing once the action is done.
   * An action made by `at` has one moment, and throws `IllegalStateError` if asked for more.
   */
  setCount(count: number): this {
    checkCount(count, 'count');
    if (!this._timetable.next && this._series.progress.started + count > 1) {
      throw new IllegalStateError('An action at one moment runs once. Use alwaysAt or on to repeat it');
    }
    if (isOpen(this._cell)) this._series.progress.remaining = count;
    return this;
  }

  /** How many runs have not started yet: 2, 1 and 0 inside three runs. */
  getCount(): number {
    return this._series.progress.remaining;
  }

  /** Replaces the argument. */
  with(argument: A): this {
    this._argument = argument;
    return this;
  }

  /** The present argument. */
  getArgument(): A {
    return this._argument;
  }

  /** Makes the runs from now on go through an executor or a scheduler. */
  executedBy(where: Where): this {
    if (where === undefined) refuse('where', 'an executor or a scheduler', where);
    checkWhere(where);
    this._series.where = where;
    return this;
  }

  /** Whether a run is in flight. One that ignores a cancellation is, until it ends. */
  isRunning(): boolean {
    return this._series.isRunning;
  }

  /** Whether the action has more than one run in all. */
  isRecurrent(): boolean {
    return this._series.isRecurrent;
  }

  /** Resolves with true once the action is done, however it ended, and no run is in flight; or with false at `timeout`. */
  awaitTermination(timeout?: Duration): Promise<boolean> {
    if (!this._terminated) {
      const terminated = (this._terminated = createCell());
      watch(this._cell, (cell) =>
        whenWorkEnds(cell, this._series.epoch, () => succeed(terminated, undefined)),
      );
    }
    return endsWithin(this._terminated, { timeout, scheduler: this._scheduler });
  }

  /** @internal */
  _checkUnexecuted(): void {
    if (this._scheduler) throw new IllegalStateError('The action has been executed already');
  }

  /** @internal */
  _execute(scheduler: SchedulerLike): void {
    this._scheduler = scheduler;
    this._start(after(this._initialDelay, this._timetable), scheduler, undefined, this._policy);
    this._policy = undefined;
  }

  /** @internal */
  override _publish(value: T): void {
    this._isPublishing = true;
    this._results.next(value);
    this._isPublishing = false;
    if (this.isDone()) this._results.complete();
  }

  /** @internal If a subscriber ends the action on a value, the others still get that value first. */
  override _beforeListeners(isInterrupted: boolean): void {
    super._beforeListeners(isInterrupted);
    if (!this._isPublishing) this._results.complete();
  }

  /** @internal */
  protected override _contextFor(own: TaskContext, keep: () => void): Action<A> {
    const action: Action<A> = Object.assign(super._contextFor(own, keep), {
      getArgument: () => this.getArgument(),
      with: (argument: A) => (this.with(argument), action),
      getCount: () => this.getCount(),
      setCount: (count: number) => (this.setCount(count), action),
      isRecurrent: () => this.isRecurrent(),
    });
    return action;
  }
}
