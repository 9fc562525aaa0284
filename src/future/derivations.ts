/* The steps of a future's methods, with their checks and their `where`. */
import { checkFunction } from '../argument/checks.js';
import { refuse } from '../argument/refuse.js';
import {
  type Cell,
  cellOfValue,
  deriveByMap,
  deriveByRecovery,
  deriveByTask,
  isObject,
  namedAfter,
  stateOf,
  type StepCallback,
  takeError,
  type TaskContext,
} from '../engine/index.js';
import { delivering } from './delivery.js';
import { futureOf } from './listenable-future.js';
import type { ErrorClass, Where } from './task.js';
import { checkWhere, movedTo } from './where.js';

export function map(source: Cell, fn: (value: never) => unknown, where?: Where): Cell {
  checkFunction(fn, 'fn');
  return where === undefined ? deriveByMap(source, fn) : flatMap(source, namedAfter(fn, asValue(fn)), where);
}

export function flatMap(source: Cell, fn: StepCallback, where?: Where): Cell {
  checkFunction(fn, 'fn');
  if (where === undefined) return deriveByTask(source, fn);
  const send = movedTo(where, fn);
  return deriveByTask(source, (value) => futureOf(send(value)));
}

/** Turns a plain callback into a task whose result is taken as a value, even if it is an Observable. */
export function asValue(fn: (input: never) => unknown): StepCallback {
  return (input) => {
    const value = fn(input);
    return isObject(value) ? futureOf(cellOfValue(value, fn)) : value;
  };
}

/**
 * The shared form of `recover`, `recoverWith` and `mapError`. `parameters` is `[fn, where?]` or
 * `[errorClass, fn, where?]`, and `toTask` says what is done with `fn`.
 */
export function catching(
  source: Cell,
  parameters: unknown[],
  toTask: (fn: (error: never, context?: TaskContext) => unknown) => StepCallback,
): Cell {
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
  checkWhere(where);
  const catches = (input: Cell): unknown =>
    stateOf(input) === 'cancelled'
      ? errorClass && Object.hasOwn(errorClass, '_cancels')
      : !errorClass || takeError(input) instanceof errorClass;
  const task = toTask(fn);
  return deriveByRecovery(source, where ? movedHandler(where, task) : task, catches);
}

function movedHandler(where: Where, handler: StepCallback): StepCallback {
  const send = movedTo(
    where,
    ([error, onStart]: [never, () => void], context) => (onStart(), handler(error, context)),
  );
  return (error) => futureOf(delivering([error], (onStart) => send([error, onStart])));
}

export function checkErrorClass(value: unknown): void {
  if (typeof value !== 'function' || !value.prototype) refuse('errorClass', 'a class', value);
}

function isErrorClass(value: unknown): boolean {
  return value === Error || (typeof value === 'function' && value.prototype instanceof Error);
}
