/*
 * The host's own cloning forgets a custom name and all other properties of an error, and some hosts its stack
 * or cause as well. So errors cross between threads as plain data.
 */
import { EmptyError } from 'rxjs';
import {
  CancellationError,
  CapacityReachedError,
  ExecutionError,
  FutureTimeoutError,
  IllegalStateError,
  RejectedExecutionError,
} from '../future/errors.js';
import { WorkerError, workerError } from './worker-error.js';

/** Something that was thrown, in a form that can be cloned. */
export type Packed = { value: unknown } | PackedError;

interface PackedError {
  className: string;
  name: string;
  message: string;
  stack: string | undefined;
  /** Its own enumerable properties, such as `code`. */
  details: [string, unknown][];
  cause?: Packed;
  errors?: Packed[];
}

/** The classes that both threads have, each before its base class. */
const classes: Record<string, new (...parameters: never[]) => Error> = {
  CancellationError,
  CapacityReachedError,
  ExecutionError,
  FutureTimeoutError,
  IllegalStateError,
  RejectedExecutionError,
  WorkerError,
  EmptyError,
  AggregateError,
  DOMException,
  EvalError,
  RangeError,
  ReferenceError,
  SyntaxError,
  TypeError,
  URIError,
  Error,
};

const PACKED_APART = ['name', 'message', 'stack', 'cause'];

/** Never throws: what cannot be cloned gives way to a `WorkerError` that says so. */
export function pack(thrown: unknown, seen = new Map<unknown, Packed>()): Packed {
  try {
    return (
      seen.get(thrown) ??
      (thrown instanceof Error ? packError(thrown, seen) : { value: structuredClone(thrown) })
    );
  } catch (error) {
    return packError(workerError('What was thrown could not be cloned', error), seen);
  }
}

function packError(error: Error, seen: Map<unknown, Packed>): Packed {
  const packed: PackedError = {
    className: Object.keys(classes).find((name) => error instanceof classes[name])!,
    name: String(error.name),
    message: String(error.message),
    stack: error.stack && String(error.stack),
    details: Object.keys(error).flatMap((key) => (PACKED_APART.includes(key) ? [] : cloneDetail(error, key))),
  };
  seen.set(error, packed);
  if ('cause' in error) packed.cause = pack(error.cause, seen);
  if (error instanceof AggregateError) packed.errors = error.errors.map((each) => pack(each, seen));
  return packed;
}

/** A property that cannot be cloned is left out, since the error matters more. */
function cloneDetail(error: Error, key: string): [string, unknown][] {
  try {
    return [[key, structuredClone(Reflect.get(error, key))]];
  } catch {
    return [];
  }
}

/** Makes the error again, as an instance of the nearest class that both threads have. */
export function unpack(packed: Packed, seen = new Map<Packed, Error>()): unknown {
  if ('value' in packed) return packed.value;
  if (seen.has(packed)) return seen.get(packed);
  const { className, name, message, stack, details, cause, errors } = packed;
  // A DOMException works only if its own constructor made it. The other constructors differ in their parameters.
  const error: Error =
    className === 'DOMException'
      ? new DOMException(message, name)
      : Reflect.construct(Error, [message], classes[className]);
  seen.set(packed, error);
  const define = (key: string, value: unknown, enumerable = false): unknown =>
    Object.defineProperty(error, key, { value, enumerable, writable: true, configurable: true });
  define('name', name);
  define('stack', stack);
  if (cause) define('cause', unpack(cause, seen));
  if (errors)
    define(
      'errors',
      errors.map((each) => unpack(each, seen)),
    );
  for (const [key, value] of details) define(key, value, true);
  return error;
}
