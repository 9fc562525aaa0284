/* Running a task on an executor or a scheduler. */
import { type SchedulerLike, Subscription } from 'rxjs';
import { hasMethod } from '../argument/checks.js';
import { refuse } from '../argument/refuse.js';
import {
  type Cell,
  cellOfValue,
  createCell,
  isDone,
  namedAfter,
  reject,
  runTask,
  setWork,
  type TaskContext,
  Undoable,
} from '../engine/index.js';
import { captureContext, runInContext } from '../runtime/async-context.js';
import { setDelay } from '../scheduler/set-delay.js';
import type { ListenableFuture } from './listenable-future.js';
import type { Executor, Resolved, SubmitOptions, Task, Where } from './task.js';

/** A keyed limiter is not one, though it looks it: its `submit` takes a key first. */
export function isExecutor(value: unknown): value is Executor {
  return hasMethod(value, 'submit') && !hasMethod(value, 'executorForKey');
}

export function checkWhere(where: unknown, name = 'where'): void {
  if (where !== undefined && !isExecutor(where) && !hasMethod(where, 'schedule')) {
    refuse(name, 'an executor or a scheduler', where);
  }
}

/** Submits to an executor that may be a user's, and so may keep no context. */
export function handOn<R>(
  executor: Executor,
  task: Task<R>,
  options: SubmitOptions,
): ListenableFuture<Resolved<R>> {
  const context = captureContext();
  const inContext: Task<R> = (run) => runInContext(context, () => task(run), undefined);
  return executor.submit(context ? namedAfter(task, inContext) : task, options);
}

/** Runs `task` as an action of `scheduler`, unless `cell` is done by then. */
export function runOnScheduler(cell: Cell, task: Task, scheduler: SchedulerLike): void {
  if (isDone(cell)) return;
  const turn = new Subscription();
  setWork(cell, new Undoable('scheduler', () => turn.unsubscribe(), false, task.name));
  turn.add(setDelay(scheduler, 0, () => runTask(cell, task)));
}

/** The cell of `task` on `where`. If an executor throws, it has failed. */
export function submitTo(where: Where, task: Task, options: SubmitOptions = {}): Cell {
  let cell: Cell | undefined;
  try {
    if (isExecutor(where)) return cellOfValue(handOn(where, task, options));
    runOnScheduler((cell = createCell()), task, where);
  } catch (refusal) {
    reject((cell ??= createCell()), refusal);
  }
  return cell;
}

/** Makes a callback run on `where`, in the context of the code that is calling now. */
export function movedTo<A>(
  where: Where,
  callback: (argument: A, context: TaskContext) => unknown,
): (argument: A) => Cell {
  checkWhere(where);
  const context = captureContext();
  return (argument) => {
    const task = namedAfter<Task>(callback, (run) => callback(argument, run));
    return runInContext(context, () => submitTo(where, task), undefined);
  };
}
