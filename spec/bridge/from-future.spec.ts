import { firstValueFrom, forkJoin, from, NEVER, Observable, switchMap, takeUntil } from 'rxjs';
import {
  CancellationError,
  fromFuture,
  immediateCancelledFuture,
  immediateFailedFuture,
  immediateFuture,
  SettableFuture,
  submit,
  toFuture,
} from '../../src/index.js';
import { marbles } from '../support/virtual-time.js';

for (const [name, observe] of Object.entries({ fromFuture, "RxJS's from": from })) {
  describe(`${name} of a future`, () => {
    for (const [behaviour, work, expected, error] of [
      ['emits its value and completes', '-a-|', '---(a|)'],
      ['errors with its failure', '---#', '---#', 'broken'],
      ['errors with CancellationError when it is cancelled', '---#', '---#', new CancellationError()],
    ]) {
      it(`${behaviour}, and does so again for a late subscriber`, () => {
        marbles(({ cold, expectObservable, expectSubscriptions }) => {
          const source = cold(work, undefined, error);
          const result = observe(submit(() => source));
          expectObservable(result).toBe(expected, undefined, error);
          expectObservable(result, '-----^').toBe(`--${expected}`, undefined, error);
          expectSubscriptions(source.subscriptions).toBe('^--!');
        });
      });
    }

    for (const [behaviour, prepare, subscribed] of [
      ['stops its work', () => {}, '^-!'],
      ['stops its work though a listener watches', (future) => future.addListener(() => {}), '^-!'],
      ['leaves it to another subscriber', (future) => future.subscribe(), '^----!'],
      ['leaves it to a then', (future) => future.then(() => {}), '^----!'],
      ['leaves it to a derived future', (future) => future.map(String), '^----!'],
      ['leaves it alone after keepAlive()', (future) => future.keepAlive(), '^----!'],
    ]) {
      it(`${behaviour} when it is unsubscribed from`, () => {
        marbles(({ cold, expectObservable, expectSubscriptions }) => {
          const source = cold('----a|');
          const future = submit(() => source);
          prepare(future);
          expectObservable(observe(future), '^-!').toBe('');
          expectSubscriptions(source.subscriptions).toBe(subscribed);
        });
      });
    }

    it('is an RxJS Observable that does nothing until it is subscribed to', () => {
      const future = submit(() => NEVER);
      expect(observe(future)).toBeInstanceOf(Observable);
      future.subscribe().unsubscribe();
      expect(future.state).toBe('cancelled');
    });
  });
}

describe('a future, as an ObservableInput,', () => {
  it('is stopped by switchMap when it is stale', () => {
    marbles(({ cold, hot, expectObservable, expectSubscriptions }) => {
      const search = cold('---(r|)');
      const queries = hot('a-b-----c|');
      expectObservable(queries.pipe(switchMap(() => submit(() => search)))).toBe('-----r-----(r|)');
      expectSubscriptions(search.subscriptions).toBe(['^-!', '--^--!', '--------^--!']);
    });
  });

  it('is stopped by forkJoin when another input fails', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const slow = cold('-----a|');
      expectObservable(forkJoin([submit(() => slow), submit(() => cold('--#'))])).toBe('--#');
      expectSubscriptions(slow.subscriptions).toBe('^-!');
    });
  });

  it('can be the notifier of takeUntil', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('-a-b-c');
      const stop = new SettableFuture();
      cold('----x').subscribe(() => stop.set(undefined));
      expectObservable(source.pipe(takeUntil(stop))).toBe('-a-b|');
      expectSubscriptions(source.subscriptions).toBe('^---!');
    });
  });
});

describe('toFuture(fromFuture(future))', () => {
  for (const [what, create] of Object.entries({
    'a value': () => immediateFuture(1),
    'the value undefined': () => immediateFuture(undefined),
    'a failure': () => immediateFailedFuture(new Error('broken')),
    'a failure with undefined': () => immediateFailedFuture(undefined),
    'a failure with an AbortError': () => immediateFailedFuture(new DOMException('', 'AbortError')),
    'a cancellation': () => immediateCancelledFuture(),
  })) {
    it(`keeps ${what}, synchronously`, async () => {
      const future = create();
      const copy = toFuture(fromFuture(future));
      expect(copy.state).toBe(future.state);
      const [expected, actual] = await Promise.all([future.settled(), copy.settled()]);
      expect(actual.value).toBe(expected.value);
      expect(actual.error).toBe(expected.error);
    });
  }

  it('turns cancel() into a loss of interest', () => {
    const futures = [submit(() => NEVER), new SettableFuture()];
    for (const future of futures) toFuture(fromFuture(future)).cancel();
    expect(futures.map(({ state }) => state)).toEqual(['cancelled', 'pending']);
  });
});

describe('fromFuture', () => {
  it("passes on a promise's value or error", async () => {
    await expectAsync(firstValueFrom(fromFuture(Promise.resolve(1)))).toBeResolvedTo(1);
    await expectAsync(firstValueFrom(fromFuture(Promise.reject('broken')))).toBeRejectedWith('broken');
  });

  it('takes a thenable whose then returns nothing', async () => {
    const thenable = { then: (resolve) => void Promise.resolve(1).then(resolve) };
    await expectAsync(firstValueFrom(fromFuture(thenable))).toBeResolvedTo(1);
  });

  it('emits the value of a thenable that is also iterable', async () => {
    const thenable = Object.assign([7, 8], { then: (...callbacks) => Promise.resolve(1).then(...callbacks) });
    await expectAsync(firstValueFrom(fromFuture(thenable))).toBeResolvedTo(1);
  });

  it('refuses what is not a future or a promise', () => {
    for (const source of [undefined, [1], NEVER, () => 1]) {
      expect(() => fromFuture(source)).toThrowError(
        TypeError,
        /^Expected source to be a future or a promise, got/,
      );
    }
  });
});
