import { EmptyError } from 'rxjs';
import { Flag } from '../future/flag.js';
import { Gathering } from '../future/gathering.js';
import type { ListenableFuture } from '../future/listenable-future.js';
import { takeError } from '../future/outcome.js';
import { copyOutcome, reject } from '../future/settle.js';
import { type AnyValueOf, type CombineOptions, type Inputs, prepareFeed } from './feed.js';

/**
 * A future that ends as the first input to end does; with no inputs, it fails with `EmptyError`. The
 * losers are let go, so each is cancelled unless someone else needs it. Cancelling it cancels the inputs.
 */
export function firstSettled<I extends Inputs>(
  inputs: I,
  options?: CombineOptions,
): ListenableFuture<AnyValueOf<I>> {
  return prepareFeed(inputs, options)(new FirstSettled('firstSettled', 'let go'));
}

/**
 * A future of the first value. If no input succeeds, it fails with an `AggregateError` of their errors, in
 * order. The losers are let go. Cancelling it cancels the inputs.
 */
export function firstSuccessful<I extends Inputs>(
  inputs: I,
  options?: CombineOptions,
): ListenableFuture<AnyValueOf<I>> {
  return prepareFeed(inputs, options)(new FirstSuccessful('firstSuccessful', 'let go'));
}

class FirstSettled<T> extends Gathering<T> {
  protected take(input: ListenableFuture<unknown>): void {
    copyOutcome(this.result, input);
  }

  protected conclude(): void {
    reject(this.result, new EmptyError());
  }
}

class FirstSuccessful<T> extends Gathering<T> {
  private readonly errors: unknown[] = [];

  protected take(input: ListenableFuture<unknown>, index: number): void {
    if (input._flags & Flag.Succeeded) copyOutcome(this.result, input);
    else this.errors[index] = takeError(input);
  }

  protected conclude(): void {
    reject(
      this.result,
      new AggregateError(this.errors, `None of the ${this.errors.length} inputs succeeded`),
    );
  }
}
