import { checkOptionalBoolean } from '../argument/checks.js';
import { Flag } from '../future/flag.js';
import { ListGathering } from '../future/gathering.js';
import type { ListenableFuture } from '../future/listenable-future.js';
import { markHandled } from '../future/failure-reports.js';
import { type CombineOptions, type Inputs, prepareFeed, type ValuesOf } from './feed.js';

/**
 * A future of all the values, in order. If an input fails or is cancelled, it ends the same way at once.
 * Tasks and Observables that it started are then cancelled; futures that were passed in run on, unless
 * `cancelOnFailure` is set. Cancelling it cancels the inputs.
 *
 * @example
 * ```ts
 * const [user, orders] = await allAsList([loadUser(id), http.get<Order[]>('/orders')]);
 * ```
 */
export function allAsList<I extends Inputs>(
  inputs: I,
  options?: CombineOptions & { cancelOnFailure?: boolean },
): ListenableFuture<ValuesOf<I>>;
export function allAsList(
  inputs: Inputs,
  options?: CombineOptions & { cancelOnFailure?: boolean },
): ListenableFuture<unknown[]> {
  checkOptionalBoolean(options?.cancelOnFailure, 'cancelOnFailure');
  const feed = prepareFeed(inputs, options);
  return feed(new ListGathering('allAsList', options?.cancelOnFailure ? 'cancel' : 'run on'));
}

/**
 * A future of all the values, in order, with `undefined` for each input that failed or was cancelled.
 * Cancelling it cancels the inputs.
 */
export function successfulAsList<I extends Inputs>(
  inputs: I,
  options?: CombineOptions,
): ListenableFuture<ValuesOf<I, undefined>>;
export function successfulAsList(inputs: Inputs, options?: CombineOptions): ListenableFuture<unknown[]> {
  return prepareFeed(inputs, options)(new ListGathering('successfulAsList', 'run on', valueOrUndefined));
}

function valueOrUndefined(input: ListenableFuture<unknown>): unknown {
  markHandled(input);
  return input._flags & Flag.Succeeded ? input._result : undefined;
}
