import { Subscription } from 'rxjs';
import {
  checkFunction,
  checkOptionalFunction,
  checkOptions,
  checkSignal,
  hasMethod,
} from '../argument/checks.js';
import { refuse } from '../argument/refuse.js';
import { captureContext, runInContext } from '../runtime/async-context.js';
import { setDelay } from '../scheduler/set-delay.js';
import { cancelOnAbort } from './abort-signal.js';
import { Flag } from './flag.js';
import { immediateFailedFuture } from './immediate-future.js';
import { type ListenableFuture, PlainFuture } from './listenable-future.js';
import { namedAfter } from './pending-steps.js';
import { runTask } from './task-run.js';
import type { Executor, Resolved, SubmitOptions, Task, Where } from './task.js';
import { undoable } from './unfinished-work.js';

/**
 * Runs `task` and returns its future. It starts now, unless an `executor` (or a scheduler) is given.
 * Cancelling the future aborts the task's signal, or keeps it from starting.
 *
 * @example
 * ```ts
 * queries.pipe(switchMap((query) => submit(({ signal }) => search(query, signal))));
 * ```
 */
export function submit<R>(
  task: Task<R>,
  options?: SubmitOptions & { executor?: Where },
): ListenableFuture<Resolved<R>> {
  checkSubmission(task, options);
  const where = options?.executor;
  checkWhere(where, 'executor');
  if (isExecutor(where)) return handOn(where, task, { signal: options!.signal, onError: options!.onError });
  const future = new PlainFuture<Resolved<R>>();
  future._flags |= Flag.Bypassable;
  applyOptions(future, options);
  if (where === undefined) {
    runTask(future, task);
  } else if (!future.isDone()) {
    const turn = new Subscription();
    future._work = undoable('scheduler', () => turn.unsubscribe());
    turn.add(setDelay(where, 0, () => runTask(future, task)));
  }
  return future;
}

/** The executor that runs each task at once, inside `submit`. */
export const directExecutor: Executor = {
  submit: (task, options) => (checkOptions(options), submit(task, { ...options, executor: undefined })),
};

/**
 * Submits to an executor that may be a user's, and so may keep no context.
 * @internal
 */
export function handOn<R>(
  executor: Executor,
  task: Task<R>,
  options: SubmitOptions,
): ListenableFuture<Resolved<R>> {
  const context = captureContext();
  const inContext: Task<R> = (run) => runInContext(context, () => task(run), undefined);
  return executor.submit(context ? namedAfter(task, inContext) : task, options);
}

/**
 * A keyed limiter is not one, though it looks it: its `submit` takes a key first.
 * @internal
 */
export function isExecutor(value: unknown): value is Executor {
  return hasMethod(value, 'submit') && !hasMethod(value, 'executorForKey');
}

/** @internal */
export function checkWhere(where: unknown, name = 'where'): void {
  if (where !== undefined && !isExecutor(where) && !hasMethod(where, 'schedule')) {
    refuse(name, 'an executor or a scheduler', where);
  }
}

/** @internal */
export function checkSubmission(task: unknown, options: SubmitOptions | undefined): void {
  checkFunction(task, 'task');
  if (options === undefined) return;
  checkOptions(options);
  checkSignal(options.signal);
  checkOptionalFunction(options.onError, 'onError');
}

/**
 * Ties a new future to the options of its `submit`. An aborted signal cancels it at once.
 * @internal
 */
export function applyOptions(
  future: ListenableFuture<unknown>,
  options: SubmitOptions | undefined,
  executorOnError?: (error: unknown) => void,
): void {
  const onError = options?.onError ?? executorOnError;
  if (onError) future.onFailure(onError)._flags |= Flag.Excused;
  cancelOnAbort(future, options?.signal);
}

/**
 * Makes a callback run on `where`, in the context of the code that is calling now.
 * @internal
 */
export function movedTo<A, R>(
  where: Where,
  callback: (argument: A, context: Parameters<Task>[0]) => R,
): (argument: A) => ListenableFuture<Resolved<R>> {
  checkWhere(where);
  const context = captureContext();
  return (argument) => {
    const task = namedAfter<Task<R>>(callback, (run) => callback(argument, run));
    try {
      return runInContext(context, () => submit(task, { executor: where }), undefined);
    } catch (refusal) {
      return immediateFailedFuture(refusal);
    }
  };
}
