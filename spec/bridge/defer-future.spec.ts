import { EmptyError, firstValueFrom, NEVER, of, retry, Subject, take, takeUntil } from 'rxjs';
import { CancellationError, deferFuture, submit } from '../../src/index.js';
import { hostTurn, takeReports } from '../support/reports.js';
import { marbles } from '../support/virtual-time.js';

describe('deferFuture', () => {
  it('runs its task once for each subscription, and not before', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const work = cold('-a-b|');
      const result = deferFuture(() => work);
      expectObservable(result, '-^').toBe('-----(b|)');
      expectObservable(result, '---^').toBe('-------(b|)');
      expectSubscriptions(work.subscriptions).toBe(['-^---!', '---^---!']);
    });
  });

  for (const [what, wrap] of Object.entries({
    Observable: (work) => work,
    future: (work) => submit(() => work),
  })) {
    it(`stops the ${what} of the run that is unsubscribed from, and of no other`, () => {
      marbles(({ cold, expectObservable, expectSubscriptions }) => {
        const work = cold('---a|');
        const result = deferFuture(() => wrap(work));
        expectObservable(result, '^-!').toBe('');
        expectObservable(result, '-^').toBe('-----(a|)');
        expectSubscriptions(work.subscriptions).toBe(['^-!', '-^---!']);
      });
    });
  }

  it('leaves a cached future running for the next subscriber', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const work = cold('-----a|');
      const cached = submit(() => work).keepAlive();
      const result = deferFuture(() => cached);
      expectObservable(result, '^-!').toBe('');
      expectObservable(result, '----^').toBe('------(a|)');
      expectSubscriptions(work.subscriptions).toBe('^-----!');
    });
  });

  it('runs again for retry', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const work = cold('--#');
      expectObservable(deferFuture(() => work).pipe(retry(2))).toBe('------#');
      expectSubscriptions(work.subscriptions).toBe(['^-!', '--^-!', '----^-!']);
    });
  });

  const throwing = (error) => () => {
    throw error;
  };
  for (const [behaviour, task, expected, error] of [
    ['emits a plain value synchronously, and an array whole', () => [1, 2], '(a|)'],
    ['errors with what the task throws', throwing('broken'), '#', 'broken'],
    ['errors with a cancellation', throwing(new CancellationError()), '#', new CancellationError()],
    ['errors with EmptyError for an empty Observable', () => of(), '#', new EmptyError()],
  ]) {
    it(behaviour, () => {
      marbles(({ expectObservable }) =>
        expectObservable(deferFuture(task)).toBe(expected, { a: [1, 2] }, error),
      );
    });
  }

  it('awaits an async task, and the Observable that it returns', async () => {
    expect(await firstValueFrom(deferFuture(async () => of(1, 2)))).toBe(2);
  });

  it('aborts the signal of a run that is unsubscribed from, and not of one that ended', () => {
    const signals = [];
    const run = (work) => deferFuture(({ signal }) => (signals.push(signal), work));
    run(NEVER).subscribe().unsubscribe();
    run(1).pipe(take(1)).subscribe().unsubscribe();
    expect(signals.map(({ reason }) => reason)).toEqual([jasmine.any(CancellationError), undefined]);
  });

  it('aborts a run whose subscriber leaves while the task is still being called', () => {
    const stop = new Subject();
    let isAborted;
    deferFuture(({ signal }) => (stop.next(1), (isAborted = signal.aborted)))
      .pipe(takeUntil(stop))
      .subscribe();
    expect(isAborted).toBeTrue();
  });

  it("keeps quiet about a run's abort error, and reports any other that comes too late", async () => {
    const rejectOnAbort = (errorOf) => (context) =>
      new Promise((_, reject) =>
        context.signal.addEventListener('abort', () => reject(errorOf(context.signal))),
      );
    for (const errorOf of [
      (signal) => signal.reason,
      () => new DOMException('', 'AbortError'),
      () => 'broken',
    ]) {
      deferFuture(rejectOnAbort(errorOf)).subscribe().unsubscribe();
    }
    await hostTurn();
    expect(await takeReports()).toEqual({ unobserved: [], suppressed: ['broken'], thrown: [] });
  });

  it('refuses what is not a function, at the call', () => {
    expect(() => deferFuture(Promise.resolve())).toThrowError(
      TypeError,
      'Expected task to be a function, got an object',
    );
  });
});
