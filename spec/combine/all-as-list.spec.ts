import { EMPTY, EmptyError, NEVER, of } from 'rxjs';
import {
  allAsList,
  CancellationError,
  immediateCancelledFuture,
  immediateFailedFuture,
  immediateFuture,
  SettableFuture,
  submit,
  successfulAsList,
} from '../../src/index.js';
import { hostTurn, takeReports } from '../support/reports.js';
import { marbles } from '../support/virtual-time.js';
import { endless, statesOf } from './combinators.js';

describe('allAsList', () => {
  it('starts its inputs together, and lists their values in the order given', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const [slow, quick] = [cold('-a-b-|'), cold('-c|')];
      expectObservable(allAsList([slow, () => quick]).pipe()).toBe('-----(x|)', { x: ['b', 'c'] });
      expectSubscriptions(slow.subscriptions).toBe('^----!');
      expectSubscriptions(quick.subscriptions).toBe('^-!');
    });
  });

  it('gives an empty list for no inputs', () => {
    expect(allAsList([]).resultNow()).toEqual([]);
  });

  it("does not flatten a task's array, nor subscribe to a future's Observable", () => {
    expect(allAsList([() => [1, 2], immediateFuture(NEVER)]).resultNow()).toEqual([[1, 2], NEVER]);
  });

  for (const [ending, error] of Object.entries({
    failed: 'broken',
    cancelled: new CancellationError('why'),
  })) {
    for (const [options, passedUntil] of [
      [undefined, '^----!'],
      [{ cancelOnFailure: false }, '^----!'],
      [{ cancelOnFailure: true }, '^-!'],
    ]) {
      const fate = options?.cancelOnFailure ? 'cancels' : 'leaves';
      it(`with ${JSON.stringify(options)} has ${ending} as soon as an input has, stops what it started and ${fate} the futures`, () => {
        marbles(({ cold, expectObservable, expectSubscriptions, flush }) => {
          const [own, task, passed, owned] = [1, 2, 3, 4].map(() => cold('----a|'));
          const futures = [submit(() => passed), submit(() => owned).keepAlive()];
          const result = allAsList([own, () => task, cold('--#', undefined, error), ...futures], options);
          expectObservable(result.pipe()).toBe('--#', undefined, error);
          for (const { subscriptions } of [own, task]) expectSubscriptions(subscriptions).toBe('^-!');
          for (const { subscriptions } of [passed, owned])
            expectSubscriptions(subscriptions).toBe(passedUntil);
          flush();
          expect(result.state).toBe(ending);
        });
      });
    }
  }

  it('fails with EmptyError for an Observable that has no value', () => {
    expect(allAsList([of(1), EMPTY]).exceptionNow()).toBeInstanceOf(EmptyError);
  });

  it('aborts earlier tasks and starts no later one when a task throws', () => {
    const [error, later] = [new Error('broken'), jasmine.createSpy()];
    let signal;
    const result = allAsList([
      (context) => ((signal = context.signal), NEVER),
      jasmine.createSpy().and.throwError(error),
      later,
    ]);
    expect(result.exceptionNow()).toBe(error);
    expect(signal.reason).toBeInstanceOf(CancellationError);
    expect(signal.reason.cause).toBe(error);
    expect(later).not.toHaveBeenCalled();
  });

  it('cancels the futures on both sides of one that had failed already, with cancelOnFailure', () => {
    const [before, after] = [new SettableFuture(), new SettableFuture()];
    const result = allAsList([before, immediateFailedFuture(undefined), after], { cancelOnFailure: true });
    expect(statesOf([before, result, after])).toEqual(['cancelled', 'failed', 'cancelled']);
    expect(result.exceptionNow()).toBeUndefined();
  });

  it('does not cancel a cached future that one of its tasks returned', () => {
    const cached = endless().keepAlive();
    expect(allAsList([() => cached, immediateFailedFuture('broken')]).exceptionNow()).toBe('broken');
    expect(cached.state).toBe('pending');
  });

  it('no longer waits for the futures that run on', () => {
    const future = endless();
    allAsList([future, immediateFailedFuture('broken')]).exceptionNow();
    expect(future.state).toBe('pending');
    future.subscribe().unsubscribe();
    expect(future.state).toBe('cancelled');
  });

  it('reports its own failure once if nobody observes it', async () => {
    allAsList([immediateFailedFuture('broken')]);
    expect(await takeReports()).toEqual({ unobserved: ['broken'], suppressed: [], thrown: [] });
  });

  for (const when of ['before', 'after']) {
    it(`reports once each distinct failure that lost, from inputs that failed ${when} the call`, async () => {
      const errors = ['first', 'second', 'first', 'second', 'third', new CancellationError()];
      const inputs = errors.map(() => new SettableFuture());
      const failAll = () => inputs.forEach((input, index) => input.setException(errors[index]));
      if (when === 'before') failAll();
      const result = allAsList(inputs);
      failAll();
      expect(result.exceptionNow()).toBe('first');
      expect(await takeReports()).toEqual({ unobserved: [], suppressed: ['second', 'third'], thrown: [] });
    });
  }

  it('reports the rejection of a promise that lost', async () => {
    await expectAsync(allAsList([Promise.reject('first'), Promise.reject('second')])).toBeRejectedWith(
      'first',
    );
    await hostTurn();
    expect(await takeReports()).toEqual({ unobserved: [], suppressed: ['second'], thrown: [] });
  });

  it('does not report a second input that failed only because it derives from the first', async () => {
    const source = new SettableFuture();
    const result = allAsList([source, source.map(String)]);
    source.setException(undefined);
    expect(result.exceptionNow()).toBeUndefined();
    expect(await takeReports()).toEqual({ unobserved: [], suppressed: [], thrown: [] });
  });
});

describe('successfulAsList', () => {
  it('waits for every input, and has undefined for each that failed or was cancelled', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const slow = cold('----a|');
      const inputs = [cold('-#'), slow, cold('--#', undefined, new CancellationError()), cold('--|')];
      expectObservable(successfulAsList(inputs).pipe()).toBe('-----(x|)', {
        x: [undefined, 'a', undefined, undefined],
      });
      expectSubscriptions(slow.subscriptions).toBe('^----!');
    });
  });

  it('gives an empty list for no inputs', () => {
    expect(successfulAsList([]).resultNow()).toEqual([]);
  });

  it('counts as handling the failures, and leaves no holes in its list', async () => {
    const list = await successfulAsList([
      immediateFailedFuture(1),
      Promise.reject(2),
      immediateCancelledFuture(),
    ]);
    expect(Object.values(list)).toEqual([undefined, undefined, undefined]);
    expect(await takeReports()).toEqual({ unobserved: [], suppressed: [], thrown: [] });
  });
});
