import type { SchedulerLike } from 'rxjs';
import { checkObject, checkOptionalFunction } from '../argument/checks.js';
import { refuse } from '../argument/refuse.js';
import { failAndInterrupt } from '../future/cancellation.js';
import { CapacityReachedError, timedOut } from '../future/errors.js';
import type { ListenableFuture } from '../future/listenable-future.js';
import { watch } from '../future/listeners.js';
import { reject } from '../future/settle.js';
import { applyOptions, checkSubmission, checkWhere, handOn, isExecutor, submit } from '../future/submit.js';
import type { Resolved, SubmitOptions, Task, Where } from '../future/task.js';
import { schedulerOf, type SchedulerOptions, setDelay } from '../scheduler/set-delay.js';
import { type Duration, toLimit } from '../time/duration.js';
import { Job } from './job.js';
import type { SlotQueue } from './slot-queue.js';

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
  /** Counted from the task's start. The task is then aborted, and its future fails with `FutureTimeoutError`. */
  timeout?: Duration;
  /** Counted from `submit`. A task that has not started by then fails with `FutureTimeoutError`. */
  queueTimeout?: Duration;
}

/**
 * What the limiters have in common: it turns a call of `submit` into a job on a queue.
 * @internal
 */
export class Dispatcher {
  readonly label: string;
  readonly scheduler: SchedulerLike;
  private readonly executor: Where | undefined;
  private readonly onError: ((error: unknown) => void) | undefined;

  constructor(kind: string, options: LimiterOptions & { executor?: Where }) {
    checkObject(options, 'options');
    const { name } = options;
    if (name !== undefined && typeof name !== 'string') refuse('name', 'a string', name);
    checkWhere((this.executor = options.executor), 'executor');
    checkOptionalFunction((this.onError = options.onError), 'onError');
    this.scheduler = schedulerOf(options);
    this.label = name === undefined ? kind : `${kind} "${name}"`;
  }

  submit<R>(queue: SlotQueue, task: Task<R>, options?: LimitedSubmitOptions): ListenableFuture<Resolved<R>> {
    checkSubmission(task, options);
    if (options !== undefined || this.executor !== undefined)
      return this.submitWith(queue, task, options ?? {});
    return this.enter(queue, new Job(queue, task));
  }

  private submitWith<T>(queue: SlotQueue, task: Task, options: LimitedSubmitOptions): ListenableFuture<T> {
    const { priority = 0 } = options;
    if (typeof priority !== 'number' || Number.isNaN(priority)) refuse('priority', 'a number', priority);
    const timeout = toLimit(options.timeout, 'timeout');
    const queueTimeout = toLimit(options.queueTimeout, 'queueTimeout');
    if (timeout === Infinity && queueTimeout === Infinity) {
      return this.enter(queue, new Job(queue, this.onExecutor(task, options)), options);
    }

    const expireIn = (delay: number, what: string) =>
      setDelay(this.scheduler, delay, () => failAndInterrupt(job, timedOut(`${what} ${this.label}`, delay)));
    const timed: Task = (context) => {
      timer.unsubscribe();
      timer = expireIn(timeout, 'A task of');
      return task(context);
    };
    const job: Job<T> = new Job(queue, this.onExecutor(timed, options));
    let timer = expireIn(queueTimeout, 'The wait for');
    watch(job, () => timer.unsubscribe());
    return this.enter(queue, job, options);
  }

  /** The task as it is, or one that hands it on to the executor. */
  private onExecutor(task: Task, options: LimitedSubmitOptions): Task {
    const { executor } = this;
    if (executor === undefined) return task;
    // The nearest `onError` alone hears a failure.
    const onError = (options.onError ?? this.onError) && (() => {});
    const passedOn: LimitedSubmitOptions = { priority: options.priority, onError };
    return () => (isExecutor(executor) ? handOn(executor, task, passedOn) : submit(task, { executor }));
  }

  private enter<T>(queue: SlotQueue, job: Job<T>, options?: LimitedSubmitOptions): ListenableFuture<T> {
    applyOptions(job, options, this.onError);
    if (job._isOpen() && !queue.enter(job, options?.priority)) {
      reject(
        job,
        new CapacityReachedError(`The queue of ${this.label} is full: it holds ${queue.maxQueueSize}`),
      );
    }
    return job;
  }
}
