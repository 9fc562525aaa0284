import { checkFunction, checkOptionalFunction, checkOptions, checkSignal } from '../argument/checks.js';
import {
  cancelOnAbort,
  type Cell,
  createCell,
  follow,
  hearFailure,
  isDone,
  runTask,
} from '../engine/index.js';
import { schedulerOf, type SchedulerOptions } from '../scheduler/set-delay.js';
import { type Duration, toMilliseconds } from '../time/duration.js';
import { futureOf, type ListenableFuture } from './listenable-future.js';
import type { Executor, Resolved, SubmitOptions, Task, Where } from './task.js';
import { checkWhere, handOn, isExecutor, runOnScheduler, submitTo } from './where.js';
import { limitTime } from './with-timeout.js';

/**
 * Runs `task` and returns its future. It starts now, unless an `executor` (or a scheduler) is given.
 * Cancelling the future aborts the task's signal, or keeps it from starting. A `timeout` is as `withTimeout`,
 * on `scheduler`: it counts from this call, and so includes any wait in the executor.
 *
 * @example
 * ```ts
 * queries.pipe(switchMap((query) => submit(({ signal }) => search(query, signal))));
 * ```
 */
export function submit<R>(
  task: Task<R>,
  options?: SubmitOptions & SchedulerOptions & { executor?: Where; timeout?: Duration },
): ListenableFuture<Resolved<R>> {
  checkSubmission(task, options);
  if (options === undefined) {
    const cell = createCell();
    runTask(cell, task);
    return futureOf(cell);
  }
  const { executor: where, timeout, signal, onError } = options;
  checkWhere(where, 'executor');
  if (isExecutor(where) && timeout === undefined) return handOn(where, task, { signal, onError });
  const run = createCell();
  const cell =
    timeout === undefined ? run : limitTime(run, toMilliseconds(timeout, 'timeout'), schedulerOf(options));
  applyOptions(cell, options);
  if (where === undefined) runTask(run, task);
  else if (!isExecutor(where)) runOnScheduler(run, task, where);
  else if (!isDone(run)) follow(run, submitTo(where, task, { onError: onError && ignoreError }));
  return futureOf(cell);
}

/** The executor that runs each task at once, inside `submit`. */
export const directExecutor: Executor = {
  submit: (task, options) => (
    checkOptions(options),
    submit(task, { signal: options?.signal, onError: options?.onError })
  ),
};

/** @internal The `onError` to hand on with a task that has one already, since the nearest alone hears a failure. */
export function ignoreError(): void {}

/** @internal */
export function checkSubmission(task: unknown, options: SubmitOptions | undefined): void {
  checkFunction(task, 'task');
  if (options === undefined) return;
  checkOptions(options);
  checkSignal(options.signal);
  checkOptionalFunction(options.onError, 'onError');
}

/**
 * Ties a new cell to the options of its `submit`. An aborted signal cancels it at once.
 * @internal
 */
export function applyOptions(
  cell: Cell,
  options: SubmitOptions | undefined,
  executorOnError?: (error: unknown) => void,
): void {
  const onError = options?.onError ?? executorOnError;
  if (onError) hearFailure(cell, onError);
  cancelOnAbort(cell, options?.signal);
}
