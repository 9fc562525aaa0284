import { Observable } from 'rxjs';
import { Gathering, type Outcome, succeed, takeOutcome } from '../engine/index.js';
import { subscribe } from '../future/callbacks.js';
import { type AnyValueOf, type CombineOptions, type Inputs, prepareFeed } from './feed.js';

/**
 * Emits each input's outcome, with its index, as it ends, and completes after the last. Tasks and
 * Observables start anew for each subscription. Unsubscribing lets go of the inputs; aborting `signal`
 * cancels them, and errors with `CancellationError`.
 */
export function inCompletionOrder<I extends Inputs>(
  inputs: I,
  options?: CombineOptions,
): Observable<Outcome<AnyValueOf<I>> & { index: number }>;
export function inCompletionOrder(inputs: Inputs, options?: CombineOptions): Observable<IndexedOutcome> {
  const feed = prepareFeed(inputs, options);
  return new Observable((subscriber) => {
    const gathering = new Gathering('inCompletionOrder', 'let go', {
      take: (_, input, index) => subscriber.next({ ...takeOutcome(input), index }),
      takeValue: (value, index) => subscriber.next({ state: 'succeeded', value, index }),
      conclude: (result) => succeed(result, undefined),
    });
    const observer = {
      error: (error: unknown) => subscriber.error(error),
      complete: () => subscriber.complete(),
    };
    subscriber.add(subscribe(gathering.result, observer));
    feed(gathering);
  });
}

type IndexedOutcome = Outcome<unknown> & { index: number };
