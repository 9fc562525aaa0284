import {
  CancellationError,
  immediateCancelledFuture,
  immediateFailedFuture,
  immediateFuture,
} from '../../src/index.js';
import { failed, outcomeNow, succeeded } from './fixtures.js';

describe('an immediate future', () => {
  const cancelled = { state: 'cancelled', error: jasmine.any(CancellationError) };

  for (const [what, create, outcome] of [
    ['of a value', () => immediateFuture('value'), succeeded('value')],
    ['of nothing', () => immediateFuture(), succeeded(undefined)],
    ['of an error', () => immediateFailedFuture('bad'), failed('bad')],
    ['of a CancellationError', () => immediateFailedFuture(new CancellationError()), cancelled],
    ['that is cancelled', () => immediateCancelledFuture(), cancelled],
  ]) {
    it(`${what} is done from the start, and cannot be cancelled`, () => {
      const future = create();
      expect([future.cancel(), outcomeNow(future)]).toEqual([false, outcome]);
    });
  }

  for (const [isShared, values] of [
    [true, [undefined, null, true, false]],
    [false, [0, '', NaN, {}]],
  ]) {
    it(`is ${isShared ? 'one shared instance' : 'a new one'} for each of ${values.map(String)}`, () => {
      for (const value of values) {
        expect(immediateFuture(value) === immediateFuture(value)).toBe(isShared);
        expect(immediateFuture(value).resultNow()).toEqual(value);
      }
    });
  }
});
