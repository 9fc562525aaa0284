import { EmptyError, NEVER } from 'rxjs';
import {
  CancellationError,
  firstSettled,
  firstSuccessful,
  immediateCancelledFuture,
  immediateFailedFuture,
  immediateFuture,
  SettableFuture,
  submit,
} from '../../src/index.js';
import { hostTurn, takeReports } from '../support/reports.js';
import { marbles } from '../support/virtual-time.js';
import { endless, statesOf } from './combinators.js';

describe('firstSettled', () => {
  for (const [ending, winner, expected, error] of [
    ['succeeded', '-w|', '--(w|)'],
    ['failed', '--#', '--#', 'broken'],
    ['cancelled', '--#', '--#', new CancellationError()],
  ]) {
    it(`has ${ending} if the first input to end has, and stops the losers`, () => {
      marbles(({ cold, expectObservable, expectSubscriptions, flush }) => {
        const [own, passed] = [cold('a----|'), cold('a----|')];
        const result = firstSettled([own, submit(() => passed), cold(winner, undefined, error)]);
        expectObservable(result.pipe()).toBe(expected, undefined, error);
        for (const { subscriptions } of [own, passed]) expectSubscriptions(subscriptions).toBe('^-!');
        flush();
        expect(result.state).toBe(ending);
      });
    });
  }

  it('fails with EmptyError for no inputs', () => {
    expect(firstSettled([]).exceptionNow()).toBeInstanceOf(EmptyError);
  });

  it('takes the earliest in the list of the inputs that are done already', () => {
    expect(firstSettled([NEVER, immediateFailedFuture('broken'), immediateFuture(1)]).exceptionNow()).toBe(
      'broken',
    );
  });
});

describe('firstSuccessful', () => {
  it('passes over failures and cancellations, and stops the losers at the first value', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const slow = cold('a-----|');
      const inputs = [slow, cold('-#'), cold('--#', undefined, new CancellationError()), cold('--w|')];
      expectObservable(firstSuccessful(inputs).pipe()).toBe('---(w|)');
      expectSubscriptions(slow.subscriptions).toBe('^--!');
    });
  });

  it('counts undefined as a value, and the failures before it as handled', async () => {
    expect(firstSuccessful([immediateFailedFuture('broken'), () => undefined]).state).toBe('succeeded');
    expect(await takeReports()).toEqual({ unobserved: [], suppressed: [], thrown: [] });
  });

  it('fails with an AggregateError of every error, in the order of the inputs', () => {
    const inputs = [new SettableFuture(), new SettableFuture(), new SettableFuture()];
    const result = firstSuccessful(inputs);
    inputs[2].setException(undefined);
    inputs[1].cancel();
    expect(result.state).toBe('pending');
    inputs[0].setException('broken');
    const error = result.exceptionNow();
    expect(error).toBeInstanceOf(AggregateError);
    expect(error.errors).toEqual(['broken', jasmine.any(CancellationError), undefined]);
    expect(error.message).toBe('None of the 3 inputs succeeded');
  });

  it('fails, and is not cancelled, if all its inputs were cancelled or it has none', () => {
    expect(firstSuccessful([immediateCancelledFuture()]).exceptionNow().errors).toEqual([
      jasmine.any(CancellationError),
    ]);
    expect(firstSuccessful([]).exceptionNow().errors).toEqual([]);
  });
});

for (const [name, race] of Object.entries({ firstSettled, firstSuccessful })) {
  describe(`a loser of ${name}`, () => {
    for (const [what, create, state] of [
      ['nobody else needs it', endless, 'cancelled'],
      ['it is only watched', () => endless().onComplete(() => {}), 'cancelled'],
      ['it is kept alive', () => endless().keepAlive(), 'pending'],
      ['it is a SettableFuture', () => new SettableFuture(), 'pending'],
      ['it has a subscriber', (future = endless()) => (future.subscribe(), future), 'pending'],
      ['it is in another race', (future = endless()) => (race([future]), future), 'pending'],
    ]) {
      it(`is ${state} if ${what}, wherever it stands in the list`, () => {
        const [before, after] = [create(), create()];
        expect(race([before, immediateFuture(1), after]).resultNow()).toBe(1);
        expect(statesOf([before, after])).toEqual([state, state]);
      });
    }

    it('does not take with it a source that someone else needs', () => {
      const source = endless();
      const [loser, other] = [source.map(String), source.map(String)];
      race([loser, immediateFuture(1)]);
      expect(statesOf([loser, source, other])).toEqual(['cancelled', 'pending', 'pending']);
    });

    it('is never started if a task before it has won', () => {
      const loser = jasmine.createSpy();
      expect(race([() => 1, loser]).resultNow()).toBe(1);
      expect(loser).not.toHaveBeenCalled();
    });

    it("has its signal aborted before the result's listeners run, and the winner's is not", () => {
      const winner = new SettableFuture();
      const signals = [];
      const tasks = [NEVER, winner].map((work) => (context) => (signals.push(context.signal), work));
      let seen;
      race(tasks).addListener(() => (seen = signals.map(({ aborted }) => aborted)));
      winner.set(1);
      expect(seen).toEqual([true, false]);
    });

    it('has its later failure reported as suppressed', async () => {
      const owned = new SettableFuture();
      race([owned, Promise.reject('of a promise'), immediateFuture(1)]);
      owned.setException('of a future');
      await hostTurn();
      expect(await takeReports()).toEqual({
        unobserved: [],
        suppressed: ['of a future', 'of a promise'],
        thrown: [],
      });
    });

    it('has its later failure reported once, however many races it lost', async () => {
      const owned = new SettableFuture();
      for (let count = 0; count < 3; count++) race([owned, immediateFuture(1)]);
      owned.setException('broken');
      expect(await takeReports()).toEqual({ unobserved: [], suppressed: ['broken'], thrown: [] });
    });
  });
}
