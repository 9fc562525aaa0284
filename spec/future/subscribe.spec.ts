import { forkJoin, from, map, mergeMap, of, Subject, switchMap } from 'rxjs';
import {
  CancellationError,
  immediateCancelledFuture,
  immediateFailedFuture,
  immediateFuture,
  SettableFuture,
  submit,
} from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { marbles } from '../support/virtual-time.js';
import { only, runningWork, throwing } from './fixtures.js';

const boom = new Error('boom');

for (const [name, observe] of [
  ['from(future)', (future) => from(future)],
  ['future.pipe()', (future) => future.pipe()],
  ['a future inside mergeMap', (future) => of(0).pipe(mergeMap(() => future))],
]) {
  describe(name, () => {
    for (const [what, source, subscription, expected, sourceSubscription] of [
      ['emits the value and completes in the same frame', '-a-b-|', '^', '-----(b|)', '^----!'],
      ['passes on a failure', '-a-#', '^', '---#', '^--!'],
      ['replays the value to a late subscriber', '-a|', '-----^', '-----(a|)', '^-!'],
      ['stops the work when it is unsubscribed from', '-a---|', '^-!', '', '^-!'],
    ]) {
      it(what, () => {
        marbles(({ cold, expectObservable, expectSubscriptions }) => {
          const values = cold(source);
          expectObservable(observe(submit(() => values)), subscription).toBe(expected);
          expectSubscriptions(values.subscriptions).toBe(sourceSubscription);
        });
      });
    }

    it('errors with a CancellationError when the future is cancelled', () => {
      marbles(({ cold, expectObservable, expectSubscriptions }) => {
        const values = cold('-----a|');
        const future = submit(() => values);
        cold('--x').subscribe(() => future.cancel());
        expectObservable(observe(future)).toBe('--#', undefined, jasmine.any(CancellationError));
        expectSubscriptions(values.subscriptions).toBe('^-!');
      });
    });
  });
}

describe('a future as an Observable', () => {
  let log;

  beforeEach(() => {
    log = [];
  });

  it('is piped through operators, and taken by forkJoin', () => {
    const double = map((value) => value * 2);
    immediateFuture(1)
      .pipe(double, double)
      .subscribe((value) => log.push(value));
    forkJoin([immediateFuture(1), immediateFuture(2)]).subscribe((value) => log.push(value));
    expect(log).toEqual([4, [1, 2]]);
  });

  it('is aborted by switchMap when it is stale', () => {
    const works = [runningWork(), runningWork(), runningWork()];
    from(works)
      .pipe(switchMap((work) => work.future))
      .subscribe((value) => log.push(value));
    for (const [index, work] of works.entries()) work.succeed(index);
    expect([log, works.map((work) => work.signal.aborted)]).toEqual([[2], [true, true, false]]);
  });

  it('takes a Subject as its observer', () => {
    const subject = new Subject();
    subject.subscribe({ next: (value) => log.push(value), complete: () => log.push('complete') });
    immediateFuture(1).subscribe(subject);
    expect(log).toEqual([1, 'complete']);
  });

  it('takes an observer with no callbacks, or none at all', () => {
    for (const observer of [{}, null, undefined]) {
      expect(() => immediateFuture(1).subscribe(observer).unsubscribe()).not.toThrow();
    }
  });

  it('does not complete a subscriber that leaves on the value', () => {
    const future = new SettableFuture();
    const subscription = future.subscribe({
      next: () => subscription.unsubscribe(),
      complete: () => log.push('complete'),
    });
    future.set(1);
    expect(log).toEqual([]);
  });

  it('reports what an observer throws, and completes it all the same', async () => {
    immediateFuture(1).subscribe({ next: throwing('next'), complete: throwing('complete') });
    immediateFailedFuture(boom).subscribe({ error: throwing('error') });
    expect(await takeReports()).toEqual(only({ thrown: ['next', 'complete', 'error'] }));
  });

  it('reports a failure as RxJS does if the observer has no error callback, but not a cancellation', async () => {
    immediateFailedFuture(boom).subscribe(() => {});
    immediateCancelledFuture().subscribe(() => {});
    expect(await takeReports()).toEqual(only({ thrown: [boom] }));
  });
});
