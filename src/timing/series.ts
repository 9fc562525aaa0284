import { EmptyError, Observable, type SchedulerLike, type Subscriber, type Subscription } from 'rxjs';
import {
  beginEpoch,
  cancel,
  Cancellation,
  cancellationOf,
  type Cell,
  copyOutcome,
  createCell,
  dropKept,
  endWork,
  fail,
  follow,
  gatherValue,
  giveUpOn,
  hasSucceeded,
  inheritWork,
  interruptLeftover,
  isDone,
  letGo,
  MAY_BE_EMPTY,
  namedAfter,
  NO_VALUE,
  passCancellation,
  pinSignals,
  reject,
  runTask,
  setWork,
  stateOf,
  succeed,
  takeError,
  type TaskContext,
  wait,
  type Waiter,
  whenEnded,
  type Work,
} from '../engine/index.js';
import { futureOf } from '../future/listenable-future.js';
import type { Where } from '../future/task.js';
import { submitTo } from '../future/where.js';
import { subscribeHeld } from '../runtime/subscribe-held.js';
import { Progress, repeat, type RunPolicy } from './repeat.js';
import type { Timetable } from './timetable.js';

/** What a series needs of its future. */
export interface SeriesOwner {
  /** Calls the user's task. `keep` says that the run has given the future its value. */
  _call(task: (context: never) => unknown, own: TaskContext, keep: () => void): unknown;
  /** Hears each run's value. */
  _publish(value: unknown): void;
}

/** A run that has been asked for. */
interface Run {
  /** Ends as the run does, and so includes any wait in the executor. */
  readonly cell: Cell;
  waiter?: Waiter;
  /** The cell of the task itself, once it has begun. */
  own?: Cell;
  /** Whether it has given the future its value, which its signal must then outlive. */
  hasSet?: boolean;
}

/** The work of a timed future: its schedule, and the runs until each has really ended. */
export class Series implements Work {
  readonly progress: Progress;
  where: Where | undefined = undefined;
  /** That in which the latest run began. What others started while it waited for its time is not its own. */
  epoch = beginEpoch();
  private schedule: Subscription | undefined = undefined;
  private inFlight: Run | undefined = undefined;
  /** The tasks whose work has not ended, by the epoch in which each began. */
  private readonly unended = new Map<number, Cell>();
  private outlastsFailures = false;

  constructor(
    private readonly cell: Cell,
    private readonly owner: SeriesOwner,
    private task: ((context: never) => unknown) | undefined,
    count: number,
  ) {
    this.progress = new Progress(count);
  }

  get _taskName(): string | undefined {
    return this.task?.name;
  }

  get isRunning(): boolean {
    return this.unended.has(this.epoch);
  }

  get isRecurrent(): boolean {
    return this.progress.started + this.progress.remaining > 1;
  }

  get delay(): number {
    return Math.max(this.progress.due - this.progress.readClock(), 0);
  }

  start(timetable: Timetable, scheduler: SchedulerLike, policy?: RunPolicy): void {
    const { cell } = this;
    this.outlastsFailures = policy?.onRunError !== undefined;
    let last: unknown = NO_VALUE;
    const runs = new Observable((turn) => this.submitRun(turn));
    setWork(cell, this);
    const values = runs.pipe(repeat(timetable, scheduler, this.progress, policy));
    subscribeHeld(values, (held) => (this.schedule = held), {
      next: (value) => this.owner._publish((last = value)),
      error: (error) => fail(cell, error),
      complete: () => (last === NO_VALUE ? reject(cell, this.emptyError()) : succeed(cell, last)),
    });
  }

  /** Ends the schedule of a future that is about to be set. A run that is not the one to set it is let go. */
  stop(): void {
    this.schedule?.unsubscribe();
    const run = this.inFlight;
    run?.waiter!.giveUp();
    if (run && !run.hasSet) letGo(run.cell);
  }

  /** Drops what a finished future no longer needs. */
  forget(): void {
    this.task = this.where = this.schedule = this.progress.gate = undefined;
  }

  _release(isInterrupted: boolean): boolean {
    const { inFlight: run, unended } = this;
    this.schedule?.unsubscribe();
    if (run) this.leave(run, isInterrupted);
    if (isInterrupted) for (const [epoch, own] of unended) if (isDone(own)) interruptLeftover(own, epoch);
    if (run && isDone(run.cell)) this.inFlight = undefined;
    return unended.size > 0;
  }

  _describe(): string {
    if (!this.schedule) return 'not yet scheduled';
    if (this.progress.isHeldBack) return 'due once active';
    return this.inFlight ? `run ${this.progress.started} in flight` : `due in ${Math.ceil(this.delay)} ms`;
  }

  _inputs(): Cell[] {
    return this.inFlight ? [this.inFlight.cell] : [];
  }

  private leave(run: Run, isInterrupted: boolean): void {
    const { cell } = this;
    const cancellation = cancellationOf(cell);
    run.waiter!.giveUp(cancellation);
    if (isInterrupted) cancel(run.cell, true, cancellation);
    else if (run.hasSet) letGo(run.cell, Object.assign(new Cancellation(), { sparesSignals: true }));
    // Ended gently, a run that has begun is left whole.
    else if (stateOf(cell) !== 'cancelled' || !run.own) passCancellation(cell, run.cell);
  }

  private emptyError(): Error {
    const error = new EmptyError();
    if (this.progress.started === 0) error.message = 'The schedule has no run left';
    return error;
  }

  private submitRun(turn: Subscriber<unknown>): void {
    const { where, task } = this;
    const run: Run = (this.inFlight = { cell: createCell() });
    if (!where) this.track(run, run.cell);
    run.waiter = wait(run.cell, () => this.hear(run, turn));
    if (!where) return this.begin(run, task!);
    const start = (): unknown => {
      // The gate may have shut while the run waited in the executor.
      if (this.progress.gate?.isOpen === false && !run.own) return void (this.progress.isHeldBack = true);
      const own = createCell();
      this.track(run, own);
      if (isDone(run.cell)) cancel(own);
      this.begin(run, task!);
      return futureOf(own);
    };
    follow(run.cell, submitTo(where, namedAfter(task!, start)));
  }

  private track(run: Run, own: Cell): void {
    const epoch = (this.epoch = beginEpoch());
    this.unended.set(epoch, (run.own = own));
    whenEnded(own, epoch, () => {
      this.unended.delete(epoch);
      // A future that was stopped together with others may have yet to release its schedule.
      if (this.unended.size === 0 && isDone(this.cell) && this.schedule?.closed !== false) endWork(this.cell);
    });
  }

  private begin(run: Run, task: (context: never) => unknown): void {
    const own = run.own!;
    const keep = (): void => {
      if (run.hasSet) return;
      run.hasSet = true;
      pinSignals(this.cell, own);
    };
    if (!isDone(own)) this.progress.begin();
    runTask(own, (context) => this.owner._call(task, context, keep), task, MAY_BE_EMPTY);
  }

  private hear({ cell: run, own }: Run, turn: Subscriber<unknown>): void {
    const { cell } = this;
    this.inFlight = undefined;
    if (isDone(cell)) return giveUpOn(run, cancellationOf(cell));
    const hasFailed = stateOf(run) === 'cancelled' ? this.isRecurrent : !hasSucceeded(run);
    if (hasFailed && this.outlastsFailures) {
      // A run that its executor refused counts as one, or a series with a count might never end.
      if (!own && !this.progress.isHeldBack) this.progress.begin();
      return turn.error(takeError(run));
    }
    if (hasFailed && stateOf(run) === 'cancelled') return fail(cell, takeError(run));
    if (!hasSucceeded(run)) return copyOutcome(cell, run);
    inheritWork(cell, run);
    const value = this.progress.isHeldBack ? NO_VALUE : gatherValue(cell, run);
    if (value !== NO_VALUE) turn.next(value);
    turn.complete();
    if (!isDone(cell)) dropKept(cell);
  }
}
