import { checkFunction } from '../argument/checks.js';
import { delivering } from '../future/delivery.js';
import { Flag } from '../future/flag.js';
import { type Gathering, ListGathering, type Losers } from '../future/gathering.js';
import type { ListenableFuture } from '../future/listenable-future.js';
import { takeOutcome } from '../future/outcome.js';
import { namedAfter } from '../future/pending-steps.js';
import { asValue, flatMap, type StepCallback } from '../future/steps.js';
import { checkWhere, submit } from '../future/submit.js';
import type { Outcome, Resolved, TaskContext, ValueOf, Where } from '../future/task.js';
import { type AnyValueOf, type CombineOptions, type Inputs, prepareFeed, type ValuesOf } from './feed.js';

/** The outcomes of the inputs, in order. */
export type OutcomesOf<I extends Inputs> = I extends readonly unknown[]
  ? { -readonly [K in keyof I]: Outcome<ValueOf<I[K]>> }
  : Outcome<AnyValueOf<I>>[];

/** Says what to make of many inputs. Their tasks start at the first call. Cancelling a result cancels them. */
export interface FutureCombiner<Results> {
  /** A future of what `combine` returns. */
  call<U>(combine: (results: Results) => U, where?: Where): ListenableFuture<Awaited<U>>;
  /** As `call`, but `combine` is a task: it gets a signal, and a returned Observable is subscribed to. */
  callAsync<R>(
    combine: (results: Results, context: TaskContext) => R,
    where?: Where,
  ): ListenableFuture<Resolved<R>>;
}

/** Combines the values once all inputs have succeeded. Otherwise the result ends as `allAsList` does. */
export function whenAllSucceed<I extends Inputs>(
  inputs: I,
  options?: CombineOptions,
): FutureCombiner<ValuesOf<I>> {
  return combiner(inputs, options, () => new ListGathering('whenAllSucceed', 'run on'), []);
}

/** Combines the outcomes once all inputs are done, however they ended. */
export function whenAllComplete<I extends Inputs>(
  inputs: I,
  options?: CombineOptions,
): FutureCombiner<OutcomesOf<I>> {
  const failures: unknown[] = [];
  return combiner(inputs, options, () => outcomeGathering('run on', failures), failures);
}

/**
 * Gathers outcomes for a combiner, and lists in `failures` the errors that it has taken on its behalf.
 * @internal
 */
export function outcomeGathering(losers: Losers, failures: unknown[]): ListGathering<unknown> {
  return new ListGathering('whenAllComplete', losers, (input) => {
    if (input._flags & Flag.Failed) failures.push(input._result);
    return takeOutcome(input);
  });
}

function combiner<Results>(
  inputs: Inputs,
  options: CombineOptions | undefined,
  createGathering: () => Gathering<unknown>,
  failures: unknown[],
): FutureCombiner<Results> {
  const feed = prepareFeed(inputs, options);
  let gathered: ListenableFuture<unknown> | undefined;
  function callAsync<T>(combine: StepCallback, where: Where | undefined): ListenableFuture<T> {
    checkFunction(combine, 'combine');
    checkWhere(where);
    const all = (gathered ??= feed(createGathering()));
    return delivering(failures, (onStart) => {
      const step: StepCallback = (results, context) => (onStart(), combine(results, context));
      const link = () => flatMap<T>(all, namedAfter(combine, step), where);
      // Through `submit`, the result hears the signal before the combiner can run.
      return options?.signal ? submit(link, { signal: options.signal }) : link();
    });
  }
  return {
    call: (combine, where) => (checkFunction(combine, 'combine'), callAsync(asValue(combine), where)),
    callAsync,
  };
}
