import { hasMethod } from '../argument/checks.js';
import { refuse } from '../argument/refuse.js';
import { ExecutionError, IllegalStateError, takeOutcome } from '../engine/index.js';
import type { Resolved, Where } from '../future/task.js';
import { type DeferredCloser, isPromise } from './closer.js';
import type { ClosingFuture } from './closing-future.js';

/** Says what to make of several steps. `Results` is a {@link Peeker}, or their values. It is called once. */
export interface ClosingCombiner<Results extends unknown[]> {
  /** A step that runs `combine` as a task, with the resources of all the inputs open. */
  call<R>(
    combine: (closer: DeferredCloser, ...results: Results) => R,
    where?: Where,
  ): ClosingFuture<Resolved<R>>;
  /** As `call`, for a `combine` that returns a pipeline of its own, which is taken over. */
  callAsync<U>(
    combine: (closer: DeferredCloser, ...results: Results) => ClosingFuture<U>,
    where?: Where,
  ): ClosingFuture<U>;
}

/** Reads the inputs of a combiner, while its callback runs. An `async` callback runs until its promise settles. */
export interface Peeker {
  /**
   * The value of one of the inputs. Throws `ExecutionError` if it failed and `CancellationError` if it was
   * cancelled; a `TypeError` for any other step, and `IllegalStateError` once the callback has ended.
   */
  getDone<T>(this: void, step: ClosingFuture<T>): T;
}

/**
 * Calls `combine` with a peeker that works for as long as that call lasts.
 * @internal
 */
export function withPeeker(inputs: ClosingFuture<unknown>[], combine: (peeker: Peeker) => unknown): unknown {
  const own = new Set(inputs);
  let isValid = true;
  const expire = (): void => void (isValid = false);
  const peeker: Peeker = {
    getDone<T>(step: ClosingFuture<T>) {
      if (!isValid) throw new IllegalStateError('A peeker works only during the call that it was given to');
      if (!own.has(step)) refuse('step', 'one of the combined steps', step);
      const outcome = takeOutcome<T>(step._cell);
      if (outcome.state === 'succeeded') return outcome.value;
      throw outcome.state === 'failed' ? new ExecutionError(outcome.error) : outcome.error;
    },
  };
  let result: unknown;
  try {
    result = combine(peeker);
    return isPromise(result) ? Promise.resolve(result).finally(expire) : result;
  } finally {
    if (!isPromise(result)) expire();
  }
}

/**
 * The steps that a combiner was given, as one iterable or as two or more arguments.
 * @internal
 */
export function listSteps<Step>(parameters: unknown[], isStep: (value: unknown) => value is Step): Step[] {
  const [first] = parameters;
  if (parameters.length < 2 && !hasMethod(first, Symbol.iterator))
    refuse('steps', 'an iterable, or two or more', first);
  // It has just been found to be iterable.
  const steps = parameters.length < 2 ? [...(first as Iterable<unknown>)] : parameters;
  return steps.map((step, index) =>
    isStep(step) ? step : refuse(`steps[${index}]`, 'a ClosingFuture', step),
  );
}
