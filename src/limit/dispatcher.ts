import type { SchedulerLike } from 'rxjs';
import { checkObject, checkOptionalFunction } from '../argument/checks.js';
import { refuse } from '../argument/refuse.js';
import { CapacityReachedError, cellOf, isDone, reject } from '../engine/index.js';
import { futureOf, ListenableFuture } from '../future/listenable-future.js';
import { applyOptions, checkSubmission, ignoreError } from '../future/submit.js';
import type { Resolved, SubmitOptions, Task, Where } from '../future/task.js';
import { checkWhere } from '../future/where.js';
import { schedulerOf, type SchedulerOptions } from '../scheduler/set-delay.js';
import { type Duration, toLimit } from '../time/duration.js';
import { Job, jobOf } from './job.js';
import type { JobQueue, QueueOwner } from './job-queue.js';
import { RelayedJob } from './relayed-job.js';

/** What every limiter is made with. */
export interface LimiterOptions extends SchedulerOptions {
  /** Shown in errors and by `toString`. */
  name?: string;
  /** Hears each failure of a task that was submitted without an `onError` of its own. */
  onError?: (error: unknown) => void;
}

/** What a limiter's `submit` takes. */
export interface LimitedSubmitOptions extends SubmitOptions {
  /** Higher goes first, and equal in order. The default is 0. */
  priority?: number;
  /**
   * How many slots the task takes, or how much of the rate it uses: a whole number from 1 up to the limit. It
   * counts only in this limiter. Lighter tasks do not overtake it. The default is 1.
   */
  weight?: number;
  /** Counted from the task's start. The task is then aborted, and its future fails with `FutureTimeoutError`. */
  timeout?: Duration;
  /** Counted from `submit`. A task that has not started by then fails with `FutureTimeoutError`. */
  queueTimeout?: Duration;
}

/**
 * What the limiters have in common: it turns a call of `submit` into a job on a queue.
 * @internal
 */
export class Dispatcher implements QueueOwner {
  readonly label: string;
  readonly scheduler: SchedulerLike;
  private readonly executor: Where | undefined;
  private readonly onError: ((error: unknown) => void) | undefined;

  constructor(kind: string, options: LimiterOptions & { executor?: Where }) {
    checkObject(options, 'options');
    this.label = labelOf(kind, options.name);
    checkWhere((this.executor = options.executor), 'executor');
    checkOptionalFunction((this.onError = options.onError), 'onError');
    this.scheduler = schedulerOf(options);
  }

  submit<R>(queue: JobQueue, task: Task<R>, options?: LimitedSubmitOptions): ListenableFuture<Resolved<R>> {
    checkSubmission(task, options);
    const isPlain = options === undefined && this.executor === undefined;
    const job = isPlain ? new Job(queue, task, 1) : this.createJob(queue, task, options ?? {});
    const { cell } = job;
    applyOptions(cell, options, this.onError);
    if (!isDone(cell) && !queue.enter(job, options?.priority)) {
      reject(cell, queueIsFull(this.label, queue.maxQueueSize));
    }
    return futureOf(cell);
  }

  /** Gives a task of `queue` that has not started another priority, there and further on. */
  setPriority(queue: JobQueue, future: ListenableFuture<unknown>, priority: number): boolean {
    if (!(future instanceof ListenableFuture)) refuse('future', 'a ListenableFuture', future);
    checkPriority(priority);
    let job = jobOf(cellOf(future));
    while (job instanceof RelayedJob && job.queue !== queue) job = job.successor;
    return job?.queue === queue && job.setPriority(priority);
  }

  private createJob(queue: JobQueue, task: Task, options: LimitedSubmitOptions): Job {
    const { priority, weight = 1 } = options;
    if (priority !== undefined) checkPriority(priority);
    checkWeight(weight, queue.limit);
    const timeout = toLimit(options.timeout, 'timeout');
    const queueTimeout = toLimit(options.queueTimeout, 'queueTimeout');
    const { executor } = this;
    const onError = (options.onError ?? this.onError) && ignoreError;
    const job = executor
      ? new RelayedJob(queue, task, weight, executor, { priority, onError })
      : new Job(queue, task, weight);
    if (timeout !== Infinity || queueTimeout !== Infinity) job.limitTime(timeout, queueTimeout);
    return job;
  }
}

/** @internal What to call an executor in messages. */
export function labelOf(kind: string, name: unknown): string {
  if (name === undefined) return kind;
  return typeof name === 'string' ? `${kind} "${name}"` : refuse('name', 'a string', name);
}

/** @internal */
export function queueIsFull(label: string, size: number): CapacityReachedError {
  return new CapacityReachedError(`The queue of ${label} is full: it holds ${size}`);
}

function checkPriority(priority: unknown): void {
  if (typeof priority !== 'number' || Number.isNaN(priority)) refuse('priority', 'a number', priority);
}

function checkWeight(weight: unknown, limit: number): void {
  const isNumber = typeof weight === 'number';
  if (isNumber && Number.isSafeInteger(weight) && weight >= 1 && weight <= limit) return;
  const range = limit === Infinity ? 'from 1 up' : `from 1 to the limit of ${limit}`;
  refuse('weight', `a whole number ${range}`, weight, isNumber ? RangeError : TypeError);
}
