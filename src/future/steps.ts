import { checkFunction } from '../argument/checks.js';
import { refuse } from '../argument/refuse.js';
import { delivering } from './delivery.js';
import { CancellationError } from './errors.js';
import { Flag } from './flag.js';
import { immediateFuture } from './immediate-future.js';
import { DerivedFuture, type ListenableFuture } from './listenable-future.js';
import { listen } from './listeners.js';
import { takeError } from './outcome.js';
import { copyOutcome, reject, resolve } from './settle.js';
import { checkWhere, movedTo } from './submit.js';
import { runTask } from './task-run.js';
import type { ErrorClass, TaskContext, Where } from './task.js';

type Future = ListenableFuture<unknown>;

/** A user's callback, whose types the calling method has checked. */
export type StepCallback = (input: never, context: TaskContext) => unknown;

/** What a derived future does when its source is done. `run` must not throw. */
export interface Step {
  readonly name: string;
  run(future: Future, source: Future, callback: StepCallback): void;
}

/** A future that waits for `source`, and then takes `step`. */
export function derive<T>(
  source: Future,
  step: Step,
  callback?: StepCallback,
  flags = 0,
): ListenableFuture<T> {
  const future = new DerivedFuture<T>(step, callback, flags);
  listen(source, future, true);
  return future;
}

/** A step that ends as its source does. */
export function mirror(name: string): Step {
  return { name, run: (future, source) => copyOutcome(future, source) };
}

// In the steps, the casts hand a source's result to the callback that was written for it.
const MAP: Step = {
  name: 'map',
  run(future, source, callback) {
    if (!(source._flags & Flag.Succeeded)) return copyOutcome(future, source);
    let value: unknown;
    try {
      value = (callback as (input: unknown) => unknown)(source._result);
    } catch (error) {
      return reject(future, error);
    }
    resolve(future, value);
  },
};

const FLAT_MAP: Step = {
  name: 'flatMap',
  run(future, source, callback) {
    if (!(source._flags & Flag.Succeeded)) return copyOutcome(future, source);
    runTask(future, (context) => callback(source._result as never, context), callback);
  },
};

export function map<T>(source: Future, fn: (value: never) => unknown, where?: Where): ListenableFuture<T> {
  checkFunction(fn, 'fn');
  return where === undefined ? derive(source, MAP, fn, Flag.Bypassable) : flatMap(source, asValue(fn), where);
}

export function flatMap<T>(source: Future, fn: StepCallback, where?: Where): ListenableFuture<T> {
  checkFunction(fn, 'fn');
  return derive(source, FLAT_MAP, where === undefined ? fn : movedTo(where, fn), Flag.Bypassable);
}

/** Turns a plain callback into a task whose result is taken as a value, even if it is an Observable. */
export function asValue(fn: (input: never) => unknown): StepCallback {
  return (input) => immediateFuture(fn(input));
}

/**
 * The shared form of `recover`, `recoverWith` and `mapError`. `parameters` is `[fn, where?]` or
 * `[errorClass, fn, where?]`, and `toTask` says what is done with `fn`.
 */
export function catching<T>(
  source: Future,
  parameters: unknown[],
  toTask: (fn: (error: never, context?: TaskContext) => unknown) => StepCallback,
): ListenableFuture<T> {
  const [first, second] = parameters;
  const hasClass = typeof second === 'function' || isErrorClass(first);
  // The overloads of the calling method, and the checks below, vouch for these types.
  const [errorClass, fn, where] = (hasClass ? parameters : [undefined, ...parameters]) as [
    ErrorClass<unknown> | undefined,
    (error: never) => unknown,
    Where | undefined,
  ];
  if (hasClass) checkErrorClass(errorClass);
  checkFunction(fn, 'fn');
  const catches = (input: Future): unknown =>
    input._flags & Flag.Cancelled
      ? errorClass === CancellationError
      : input._flags & Flag.Failed && (!errorClass || input._result instanceof errorClass);
  const run: Step['run'] = (future, input, callback) => {
    try {
      if (!catches(input)) return copyOutcome(future, input);
    } catch (error) {
      // A class's own `Symbol.hasInstance` threw.
      reject(future, error);
      return reject(future, takeError(input));
    }
    runTask(future, (context) => callback(takeError(input) as never, context), fn);
  };
  const task = toTask(fn);
  checkWhere(where);
  return derive(source, { name: 'recover', run }, where ? movedHandler(where, task) : task, Flag.Bypassable);
}

function movedHandler(where: Where, handler: StepCallback): StepCallback {
  const send = movedTo(
    where,
    ([error, onStart]: [never, () => void], context) => (onStart(), handler(error, context)),
  );
  return (error) => delivering([error], (onStart) => send([error, onStart]));
}

export function checkErrorClass(value: unknown): void {
  if (typeof value !== 'function' || !value.prototype) refuse('errorClass', 'a class', value);
}

function isErrorClass(value: unknown): boolean {
  return value === Error || (typeof value === 'function' && value.prototype instanceof Error);
}
