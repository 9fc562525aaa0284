import { EmptyError, NEVER, Observable, of, range, Subject, tap, throwError } from 'rxjs';
import { CancellationError, SettableFuture, submit, toFuture } from '../../src/index.js';
import { hostTurn, takeReports } from '../support/reports.js';
import { marbles } from '../support/virtual-time.js';

const cancelledFor = (cause) => jasmine.objectContaining({ name: 'CancellationError', cause });

describe('toFuture of an Observable', () => {
  for (const [behaviour, source, subscribed, expected, error] of [
    ['gives its last value when it completes', '-a-b-|', '^----!', '-----(b|)'],
    ['fails with its error, whatever came before', '-a-#', '^--!', '---#', 'error'],
    ['fails with EmptyError if it has no value', '--|', '^-!', '--#', new EmptyError()],
    ['stays pending while it does', '-a---', '^', '-----'],
  ]) {
    it(behaviour, () => {
      marbles(({ cold, expectObservable, expectSubscriptions }) => {
        const values = cold(source);
        expectObservable(toFuture(values).keepAlive().pipe()).toBe(expected, undefined, error);
        expectSubscriptions(values.subscriptions).toBe(subscribed);
      });
    });
  }

  it('subscribes once, at once, for any number of subscribers, early or late', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('-a-|');
      const future = toFuture(source).pipe();
      expectObservable(future, '-^').toBe('---(a|)');
      expectObservable(future, '--^').toBe('---(a|)');
      expectObservable(future, '-----^').toBe('-----(a|)');
      expectSubscriptions(source.subscriptions).toBe('^--!');
    });
  });

  it('unsubscribes when the last subscriber leaves', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('-a------|');
      const future = toFuture(source).pipe();
      expectObservable(future, '^-!').toBe('');
      expectObservable(future, '-^--!').toBe('');
      expectObservable(future, '------^').toBe('------#', undefined, new CancellationError());
      expectSubscriptions(source.subscriptions).toBe('^---!');
    });
  });

  for (const [how, cancel, subscribed] of [
    ['unsubscribes on cancel()', (future) => future.cancel(true, 'why'), '^--!'],
    ['lets it run on after cancel(false)', (future) => future.cancel(false, 'why'), '^----!'],
    ['unsubscribes when the signal is aborted', (_, controller) => controller.abort('why'), '^--!'],
  ]) {
    it(`${how}, and is cancelled with the reason`, () => {
      marbles(({ cold, expectObservable, expectSubscriptions }) => {
        const source = cold('-a---|');
        const controller = new AbortController();
        const future = toFuture(source, { signal: controller.signal });
        cold('---x').subscribe(() => cancel(future, controller));
        expectObservable(future.pipe()).toBe('---#', undefined, cancelledFor('why'));
        expectSubscriptions(source.subscriptions).toBe(subscribed);
      });
    });
  }

  it('never subscribes if the signal is aborted already', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('-a|');
      const future = toFuture(source, { signal: AbortSignal.abort('why') });
      expectObservable(future.pipe()).toBe('#', undefined, cancelledFor('why'));
      expectSubscriptions(source.subscriptions).toBe([]);
    });
  });

  it('is done on return if the source is synchronous, even with the value undefined', () => {
    expect(toFuture(of(1, 2)).resultNow()).toBe(2);
    expect(toFuture(of(1, undefined)).resultNow()).toBeUndefined();
  });

  it('stops a synchronous source that aborts the signal', () => {
    const controller = new AbortController();
    const seen = [];
    const source = range(0, 100).pipe(tap((value) => seen.push(value) === 3 && controller.abort()));
    expect([toFuture(source, { signal: controller.signal }).state, seen]).toEqual(['cancelled', [0, 1, 2]]);
  });

  it('adopts a last value that is a thenable, and keeps one that is an Observable', async () => {
    expect(await toFuture(of(Promise.resolve(1)))).toBe(1);
    expect(toFuture(of(NEVER)).resultNow()).toBe(NEVER);
  });

  it('fails with the error as it was thrown, undefined included', () => {
    const future = toFuture(throwError(() => undefined));
    expect([future.state, future.exceptionNow()]).toEqual(['failed', undefined]);
  });

  it('reports a failure that nobody observes', async () => {
    toFuture(throwError(() => 'broken'));
    expect((await takeReports()).unobserved).toEqual(['broken']);
  });

  it('is still cancelled, and tells its listeners, when the teardown throws', async () => {
    const future = toFuture(
      new Observable(() => () => {
        throw 'broken';
      }),
    );
    const listener = jasmine.createSpy();
    future.addListener(listener);
    expect(future.cancel()).toBeTrue();
    expect(listener).toHaveBeenCalledTimes(1);
    expect((await takeReports()).thrown).toEqual([jasmine.objectContaining({ errors: ['broken'] })]);
  });
});

describe('toFuture of a promise', () => {
  it('gives its value, or its error as it was thrown', async () => {
    const futures = [Promise.resolve(1), Promise.reject(undefined)].map((promise) => toFuture(promise));
    expect(futures.map(({ state }) => state)).toEqual(['pending', 'pending']);
    expect(await Promise.all(futures.map((future) => future.settled()))).toEqual([
      { state: 'succeeded', value: 1 },
      { state: 'failed', error: undefined },
    ]);
  });

  it('takes any thenable, and asks it once', async () => {
    const then = jasmine.createSpy().and.callFake((resolve) => (resolve(1), resolve(2)));
    expect(await toFuture({ then })).toBe(1);
    expect(then).toHaveBeenCalledTimes(1);
  });

  it('does not subscribe to an Observable that is its value', async () => {
    expect(await toFuture(Promise.resolve(NEVER))).toBe(NEVER);
  });

  it('is cancelled if the promise rejects with a CancellationError', async () => {
    const error = new CancellationError('why');
    expect(await toFuture(Promise.reject(error)).settled()).toEqual({ state: 'cancelled', error });
  });

  it('ends an await when it is cancelled, though the promise never settles', async () => {
    const controller = new AbortController();
    const future = toFuture(new Promise(() => {}), { signal: controller.signal });
    const awaited = (async () => await future)();
    controller.abort('why');
    await expectAsync(awaited).toBeRejectedWith(cancelledFor('why'));
  });

  for (const [what, error, suppressed] of [
    ['reports a failure', 'broken', ['broken']],
    ['keeps quiet about an AbortError', new DOMException('', 'AbortError'), []],
    ["keeps quiet about the cancellation's own reason", 'why', []],
  ]) {
    it(`${what} that comes after it was cancelled`, async () => {
      toFuture(Promise.reject(error)).cancel(true, 'why');
      await hostTurn();
      expect((await takeReports()).suppressed).toEqual(suppressed);
    });
  }
});

describe('toFuture of a future', () => {
  it('is that future', () => {
    const future = submit(() => 1);
    expect(toFuture(future)).toBe(future);
  });

  it('lets the signal cancel it, even if it has an owner', () => {
    const future = new SettableFuture();
    const controller = new AbortController();
    expect(toFuture(future, { signal: controller.signal })).toBe(future);
    controller.abort();
    expect(future.state).toBe('cancelled');
  });
});

describe('toFuture', () => {
  it('refuses what is not a future, a promise or an Observable', () => {
    const client = { subscribe: jasmine.createSpy() };
    for (const source of [undefined, [1], 'text', () => 1, client]) {
      expect(() => toFuture(source)).toThrowError(
        TypeError,
        /^Expected source to be a future, a promise or an/,
      );
    }
    expect(client.subscribe).not.toHaveBeenCalled();
  });

  it('refuses bad options without subscribing', () => {
    const source = new Subject();
    expect(() => toFuture(source, 100)).toThrowError(TypeError, /^Expected options /);
    expect(() => toFuture(source, { signal: {} })).toThrowError(TypeError, /^Expected signal /);
    expect(source.observed).toBeFalse();
  });
});
