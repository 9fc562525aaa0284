import { EmptyError } from 'rxjs';
import { copyOutcome, Gathering, hasSucceeded, type Judge, reject, takeError } from '../engine/index.js';
import { futureOf, type ListenableFuture } from '../future/listenable-future.js';
import { type AnyValueOf, type CombineOptions, type Inputs, prepareFeed } from './feed.js';

/**
 * A future that ends as the first input to end does; with no inputs, it fails with `EmptyError`. The
 * losers are let go, so each is cancelled unless someone else needs it. Cancelling it cancels the inputs.
 */
export function firstSettled<I extends Inputs>(
  inputs: I,
  options?: CombineOptions,
): ListenableFuture<AnyValueOf<I>> {
  return futureOf(
    prepareFeed(inputs, options)(new Gathering('firstSettled', 'lose the race', FIRST_SETTLED)),
  );
}

/**
 * A future of the first value. If no input succeeds, it fails with an `AggregateError` of their errors, in
 * order. The losers are let go. Cancelling it cancels the inputs.
 */
export function firstSuccessful<I extends Inputs>(
  inputs: I,
  options?: CombineOptions,
): ListenableFuture<AnyValueOf<I>> {
  const errors: unknown[] = [];
  const judge: Judge = {
    take(result, input, index) {
      if (hasSucceeded(input)) copyOutcome(result, input);
      else errors[index] = takeError(input);
    },
    conclude: (result) =>
      reject(result, new AggregateError(errors, `None of the ${errors.length} inputs succeeded`)),
  };
  return futureOf(prepareFeed(inputs, options)(new Gathering('firstSuccessful', 'lose the race', judge)));
}

const FIRST_SETTLED: Judge = { take: copyOutcome, conclude: (result) => reject(result, new EmptyError()) };
