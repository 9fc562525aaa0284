import { checkFunction } from '../argument/checks.js';
import { cancelOnAbort } from '../future/abort-signal.js';
import { type Gathering, ListGathering } from '../future/gathering.js';
import type { ListenableFuture } from '../future/listenable-future.js';
import { takeOutcome } from '../future/outcome.js';
import { flatMap, map } from '../future/steps.js';
import { checkWhere } from '../future/submit.js';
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
  return combiner(inputs, options, () => new ListGathering('whenAllSucceed', 'run on'));
}

/** Combines the outcomes once all inputs are done, however they ended. */
export function whenAllComplete<I extends Inputs>(
  inputs: I,
  options?: CombineOptions,
): FutureCombiner<OutcomesOf<I>> {
  return combiner(inputs, options, () => new ListGathering('whenAllComplete', 'run on', takeOutcome));
}

function combiner<Results>(
  inputs: Inputs,
  options: CombineOptions | undefined,
  createGathering: () => Gathering<unknown>,
): FutureCombiner<Results> {
  const feed = prepareFeed(inputs, options);
  let gathered: ListenableFuture<unknown> | undefined;
  function then<T>(
    combine: unknown,
    where: unknown,
    step: (all: ListenableFuture<unknown>) => ListenableFuture<T>,
  ): ListenableFuture<T> {
    checkFunction(combine, 'combine');
    checkWhere(where);
    const result = step((gathered ??= feed(createGathering())));
    cancelOnAbort(result, options?.signal);
    return result;
  }
  return {
    call: (combine, where) => then(combine, where, (all) => map(all, combine, where)),
    callAsync: (combine, where) => then(combine, where, (all) => flatMap(all, combine, where)),
  };
}
