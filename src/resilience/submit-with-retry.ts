import { Subscription } from 'rxjs';
import {
  type Cell,
  copyOutcome,
  createCell,
  inheritWork,
  isDone,
  listen,
  reject,
  runTask,
  stateOf,
  takeError,
  type TaskContext,
  type Work,
} from '../engine/index.js';
import { futureOf, type ListenableFuture } from '../future/listenable-future.js';
import { applyOptions, checkSubmission, ignoreError } from '../future/submit.js';
import type { Resolved, SubmitOptions, Task, Where } from '../future/task.js';
import { checkWhere } from '../future/where.js';
import { limitTime } from '../future/with-timeout.js';
import { captureContext, runInContext } from '../runtime/async-context.js';
import { type Duration, toLimit } from '../time/duration.js';
import { Backoff, type RetryOptions } from './backoff.js';
import { runOn } from './run-on.js';

/** What the task of {@link submitWithRetry} is called with. Each attempt has a signal of its own. */
export interface AttemptContext extends TaskContext {
  /** Which attempt this is, from 1. */
  readonly attempt: number;
}

/** What {@link submitWithRetry} takes. `onError` hears only the failure that the retry ends with. */
export interface SubmitWithRetryOptions extends RetryOptions, SubmitOptions {
  /** Each attempt is submitted to it afresh, so a pause holds no slot and each attempt uses rate. */
  executor?: Where;
  /** Counted from an attempt's start. The attempt is then aborted, and fails with `FutureTimeoutError`. */
  attemptTimeout?: Duration;
}

/**
 * Runs `task`, and runs it again after a failure, as `retryWithBackoff` would. When it gives up, the future fails
 * with the last error, unchanged. Cancelling aborts the attempt in flight, or ends a pause at once.
 *
 * @example
 * ```ts
 * const user = await submitWithRetry(({ signal }) => loadUser(id, signal), { attemptTimeout: { seconds: 5 } });
 * ```
 */
export function submitWithRetry<R>(
  task: (context: AttemptContext) => R,
  options?: SubmitWithRetryOptions,
): ListenableFuture<Resolved<R>> {
  checkSubmission(task, options);
  const retry = new Retry(task, options);
  applyOptions(retry.cell, options);
  retry.startAttempt();
  return futureOf(retry.cell);
}

class Attempt implements AttemptContext {
  constructor(
    readonly attempt: number,
    private readonly _run: TaskContext,
  ) {}

  get signal(): AbortSignal {
    return this._run.signal;
  }
}

/** The work of a retry's cell. The attempt in flight is that cell's source, so a cancellation reaches it. */
class Retry implements Work {
  readonly cell: Cell = createCell(this);
  private readonly context = captureContext();
  private readonly backoff: Backoff;
  private readonly executor: Where | undefined;
  private readonly attemptTimeout: number;
  private readonly passedOn: SubmitOptions | undefined;
  private attempt = 0;
  private pause: Subscription | undefined = undefined;

  constructor(
    private readonly task: (context: AttemptContext) => unknown,
    options: SubmitWithRetryOptions | undefined,
  ) {
    this.backoff = new Backoff(options);
    checkWhere((this.executor = options?.executor), 'executor');
    this.attemptTimeout = toLimit(options?.attemptTimeout, 'attemptTimeout');
    this.passedOn = options?.onError && { onError: ignoreError };
  }

  get _taskName(): string {
    return this.task.name;
  }

  startAttempt(): void {
    if (isDone(this.cell)) return;
    const { task } = this;
    const attempt = ++this.attempt;
    const cell = createCell();
    const call: Task = (run) => task(new Attempt(attempt, run));
    this.pause = undefined;
    listen(cell, this.cell);
    runOn(this.executor, cell, this.withinTime(call), task, this.passedOn);
  }

  _hear(cell: Cell, attempt: Cell): void {
    if (stateOf(attempt) !== 'failed') return copyOutcome(cell, attempt);
    // An attempt that timed out may be running on.
    inheritWork(cell, attempt);
    const error = takeError(attempt);
    const pause = (this.pause = new Subscription());
    const beginPause = (): boolean =>
      this.backoff.pauseAfter(error, this.attempt, pause, () => this.startAttempt());
    try {
      if (!runInContext(this.context, beginPause, undefined)) copyOutcome(cell, attempt);
    } catch (thrown) {
      reject(cell, thrown);
    }
  }

  _release(): boolean {
    this.pause?.unsubscribe();
    return false;
  }

  _describe(): string {
    return `submitWithRetry, ${this.pause ? 'pausing after' : 'in'} attempt ${this.attempt}`;
  }

  /** The limit is set inside the task, so that a wait in the executor does not count. */
  private withinTime(call: Task): Task {
    if (this.attemptTimeout === Infinity) return call;
    return () => {
      const run = createCell();
      const limited = limitTime(run, this.attemptTimeout, this.backoff.scheduler);
      runTask(run, call, this.task);
      return futureOf(limited);
    };
  }
}
