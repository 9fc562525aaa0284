import { Observable } from 'rxjs';
import { Gathering } from '../future/gathering.js';
import type { ListenableFuture } from '../future/listenable-future.js';
import { takeOutcome } from '../future/outcome.js';
import { resolve } from '../future/settle.js';
import type { Outcome } from '../future/task.js';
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
  const feed = prepareFeed(inputs, options, true);
  return new Observable((subscriber) => {
    const gathering = new Announcer((outcome) => subscriber.next(outcome));
    const observer = {
      error: (error: unknown) => subscriber.error(error),
      complete: () => subscriber.complete(),
    };
    subscriber.add(gathering.result.subscribe(observer));
    feed(gathering);
  });
}

type IndexedOutcome = Outcome<unknown> & { index: number };

class Announcer extends Gathering<void> {
  constructor(private readonly announce: (outcome: IndexedOutcome) => void) {
    super('inCompletionOrder', 'let go');
  }

  protected take(input: ListenableFuture<unknown>, index: number): void {
    this.announce({ ...takeOutcome(input), index });
  }

  protected conclude(): void {
    resolve(this.result, undefined);
  }
}
