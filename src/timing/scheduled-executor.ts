import type { SchedulerLike } from 'rxjs';
import { checkFunction, checkOptionalFunction, checkOptions, hasMethod } from '../argument/checks.js';
import { refuse } from '../argument/refuse.js';
import { firstSuccessful } from '../combine/first.js';
import { whenAllComplete } from '../combine/when-all.js';
import {
  beginEpoch,
  cancel,
  cancelTogether,
  type Cell,
  cellOf,
  createCell,
  interruptLeftover,
  isDone,
  markHandedOn,
  namedAfter,
  type Outcome,
  reject,
  RejectedExecutionError,
  runTask,
  succeed,
  watch,
  whenWorkEnds,
} from '../engine/index.js';
import { endsWithin } from '../future/await-outcome.js';
import { futureOf, ListenableFuture } from '../future/listenable-future.js';
import { applyOptions, checkSubmission, ignoreError } from '../future/submit.js';
import type { Executor, Resolved, SubmitOptions, Task, ValueOf } from '../future/task.js';
import { handOn, isExecutor } from '../future/where.js';
import { type Job, jobOf } from '../limit/job.js';
import { inspectKey } from '../runtime/inspect-key.js';
import { schedulerOf, type SchedulerOptions } from '../scheduler/set-delay.js';
import { type Duration, toMilliseconds, toPeriod } from '../time/duration.js';
import { type RunContext, ScheduledFuture } from './scheduled-future.js';
import { after, fixedDelay, fixedRate, inDelay, type Missed, type Timetable } from './timetable.js';

/** How a {@link ScheduledExecutor} is made. */
export interface ScheduledExecutorOptions extends SchedulerOptions {
  /** Where tasks run when their time comes, such as a limiter. Without it, they run directly. */
  executor?: Executor;
  /** Hears each failure of a task that was submitted without an `onError` of its own. */
  onError?: (error: unknown) => void;
}

/** An executor that runs tasks now, later or repeatedly, and can be shut down as a whole. */
export class ScheduledExecutor implements Executor {
  private readonly scheduler: SchedulerLike;
  private readonly executor: Executor | undefined;
  private readonly onError: ((error: unknown) => void) | undefined;
  /** The cells whose work has not ended. */
  private readonly live = new Map<Cell, { repeats: boolean; epochOf: () => number }>();
  private readonly unstarted = new Map<Cell, (context: RunContext) => unknown>();
  private readonly terminated = createCell();
  private isClosed = false;

  constructor(options?: ScheduledExecutorOptions) {
    this.scheduler = schedulerOf(options);
    const executor = (this.executor = options?.executor);
    if (executor !== undefined && !isExecutor(executor)) refuse('executor', 'an executor', executor);
    checkOptionalFunction((this.onError = options?.onError), 'onError');
  }

  /** Runs `task` now, or hands it to the `executor`. After shutdown, the future has failed with `RejectedExecutionError`. */
  submit<R>(task: Task<R>, options?: SubmitOptions): ListenableFuture<Resolved<R>> {
    checkSubmission(task, options);
    const cell = createCell();
    const start = this.noting(task, () => cell);
    const executor = this.executorFor(options?.onError);
    let job: Job | undefined;
    const handOver = (): unknown => {
      const handed = handOn(executor!, start, {});
      if (handed instanceof ListenableFuture && (job = jobOf(cellOf(handed)))) markHandedOn(job.cell);
      return handed;
    };
    this.accept(cell, task, false, options, () => job?.epoch);
    runTask(cell, executor ? handOver : start, task);
    return futureOf(cell);
  }

  /** Runs `task` once, after `delay`. */
  schedule<R>(task: (context: RunContext) => R, delay: Duration): ScheduledFuture<Resolved<R>> {
    return this.plan(task, inDelay(toMilliseconds(delay, 'delay')), 1);
  }

  /** Runs `task` after `initialDelay` and then at every `period`, until it fails or the future is cancelled. */
  scheduleAtFixedRate<R>(
    task: (context: RunContext) => R,
    initialDelay: Duration,
    period: Duration,
    options?: { missed?: Missed },
  ): ScheduledFuture<Resolved<R>> {
    checkOptions(options);
    const timetable = fixedRate(toPeriod(period, 'period'), options?.missed);
    return this.plan(task, after(toMilliseconds(initialDelay, 'initialDelay'), timetable), Infinity);
  }

  /** Runs `task` after `initialDelay` and then `delay` after each run ends, until it fails or the future is cancelled. */
  scheduleWithFixedDelay<R>(
    task: (context: RunContext) => R,
    initialDelay: Duration,
    delay: Duration,
  ): ScheduledFuture<Resolved<R>> {
    const timetable = fixedDelay(toPeriod(delay, 'delay'));
    return this.plan(task, after(toMilliseconds(initialDelay, 'initialDelay'), timetable), Infinity);
  }

  /** Submits every task, and gives their outcomes in order. Cancelling the future cancels them. */
  invokeAll<Each extends Task>(tasks: Iterable<Each>): ListenableFuture<Outcome<ValueOf<Each>>[]>;
  invokeAll(tasks: Iterable<Task>): ListenableFuture<Outcome<unknown>[]> {
    return this.invoke(tasks, (submissions) => whenAllComplete(submissions).call((outcomes) => outcomes));
  }

  /** Submits the tasks, gives the first value and cancels the rest. If all fail, it fails with `AggregateError`. */
  invokeAny<Each extends Task>(tasks: Iterable<Each>): ListenableFuture<ValueOf<Each>>;
  invokeAny(tasks: Iterable<Task>): ListenableFuture<unknown> {
    return this.invoke(tasks, firstSuccessful);
  }

  /** Refuses new work and cancels what repeats. One-shot tasks still run, and so does the whole of a run in flight. */
  shutdown(): void {
    this.close((cell, repeats) => repeats && cancel(cell, false));
  }

  /** Refuses new work, cancels and aborts everything, and returns the tasks that never started. */
  shutdownNow(): ((context: RunContext) => unknown)[] {
    const unstarted = [...this.unstarted.values()];
    this.close((cell) => cancel(cell));
    for (const [cell, { epochOf }] of this.live) interruptLeftover(cell, epochOf());
    return unstarted;
  }

  /** Whether it refuses new work. */
  isShutdown(): boolean {
    return this.isClosed;
  }

  /** Whether it has been shut down and all its work has really ended. */
  isTerminated(): boolean {
    return isDone(this.terminated);
  }

  /** Resolves with true once it is terminated, or with false at `timeout`. */
  awaitTermination(timeout?: Duration): Promise<boolean> {
    return endsWithin(this.terminated, { timeout, scheduler: this.scheduler });
  }

  /** @internal */
  [inspectKey](): string {
    const state = this.isTerminated() ? 'terminated' : this.isClosed ? 'shutting down' : 'open';
    return `ScheduledExecutor[${state}, ${this.live.size} tasks]`;
  }

  private plan<T>(
    task: (context: RunContext) => unknown,
    timetable: Timetable,
    count: number,
  ): ScheduledFuture<T> {
    checkFunction(task, 'task');
    const start = this.noting(task, () => cellOf(future));
    const future: ScheduledFuture<T> = ScheduledFuture._create(start, count);
    future._series.where = this.executorFor(undefined);
    this.accept(cellOf(future), task, count > 1, undefined, () => future._series.epoch);
    return future._start(timetable, this.scheduler);
  }

  /** `task`, made to note that it has started. */
  private noting<C>(task: (context: C) => unknown, cell: () => Cell): (context: C) => unknown {
    return namedAfter(task, (context: C) => (this.unstarted.delete(cell()), task(context)));
  }

  private invoke<T>(
    tasks: Iterable<Task>,
    combine: (submissions: Task[]) => ListenableFuture<T>,
  ): ListenableFuture<T> {
    if (!hasMethod(tasks, Symbol.iterator)) refuse('tasks', 'an iterable', tasks);
    const submissions = [...tasks].map((task, index) => {
      checkFunction(task, `tasks[${index}]`);
      return () => this.submit(task);
    });
    // A closed executor refuses the batch as it does any one task.
    return this.isClosed ? this.submit((): never => undefined!) : combine(submissions);
  }

  /** The nearest `onError` alone hears a failure, so the executor's own is silenced if there is one here. */
  private executorFor(onError: SubmitOptions['onError']): Executor | undefined {
    const { executor } = this;
    if (!executor || !(onError ?? this.onError)) return executor;
    return { submit: (task) => executor.submit(task, { onError: ignoreError }) };
  }

  /** @param begunIn - The epoch in which the task really began, if that is known to be later than now. */
  private accept(
    cell: Cell,
    task: (context: RunContext) => unknown,
    repeats: boolean,
    options: SubmitOptions | undefined,
    begunIn: () => number | undefined,
  ): void {
    applyOptions(cell, options, this.onError);
    if (isDone(cell)) return;
    if (this.isClosed) return reject(cell, new RejectedExecutionError('The executor has been shut down'));
    const acceptedIn = beginEpoch();
    const epochOf = (): number => Math.max(acceptedIn, begunIn() ?? 0);
    this.live.set(cell, { repeats, epochOf });
    this.unstarted.set(cell, task);
    const forget = (): void => {
      this.live.delete(cell);
      this.unstarted.delete(cell);
      this.terminateIfIdle();
    };
    watch(cell, () => whenWorkEnds(cell, epochOf(), forget));
  }

  private close(stop: (cell: Cell, repeats: boolean) => void): void {
    this.isClosed = true;
    cancelTogether(() => this.live.forEach(({ repeats }, cell) => stop(cell, repeats)));
    this.terminateIfIdle();
  }

  private terminateIfIdle(): void {
    if (this.isClosed && this.live.size === 0) succeed(this.terminated, undefined);
  }
}
