import { NEVER, toArray } from 'rxjs';
import {
  allAsList,
  firstSettled,
  firstSuccessful,
  inCompletionOrder,
  submit,
  successfulAsList,
  toFuture,
  whenAllComplete,
  whenAllSucceed,
} from '../../src/index.js';

const same = (results) => results;

/** The combinators that give a future, each as a function of its inputs and options. */
export const FUTURE_COMBINATORS = {
  allAsList,
  successfulAsList,
  whenAllSucceed: (inputs, options?) => whenAllSucceed(inputs, options).call(same),
  whenAllComplete: (inputs, options?) => whenAllComplete(inputs, options).callAsync(same),
  firstSettled,
  firstSuccessful,
};

/** All of them, with `inCompletionOrder` as a future of all that it emits. */
export const COMBINATORS = {
  ...FUTURE_COMBINATORS,
  inCompletionOrder: (inputs, options?) => toFuture(inCompletionOrder(inputs, options).pipe(toArray())),
};

/** A future that has no owner, and runs until it is cancelled. */
export const endless = () => submit(() => NEVER);

export const statesOf = (futures) => futures.map(({ state }) => state);
