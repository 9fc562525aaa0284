import { map, of, take } from 'rxjs';
import {
  CancellationError,
  immediateFailedFuture,
  immediateFuture,
  inCompletionOrder,
  SettableFuture,
  submit,
} from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { marbles } from '../support/virtual-time.js';
import { endless } from './combinators.js';

const indexesOf = (inputs) => inCompletionOrder(inputs).pipe(map(({ index }) => String(index)));

describe('inCompletionOrder', () => {
  it('emits every outcome with its index as it comes, and completes with the last', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const cancellation = new CancellationError();
      const slow = cold('-a-b-|');
      const inputs = [slow, cold('---#', undefined, cancellation), cold('-#')];
      expectObservable(inCompletionOrder(inputs)).toBe('-f-c-(s|)', {
        f: { index: 2, state: 'failed', error: 'error' },
        c: { index: 1, state: 'cancelled', error: cancellation },
        s: { index: 0, state: 'succeeded', value: 'b' },
      });
      expectSubscriptions(slow.subscriptions).toBe('^----!');
    });
  });

  it('completes at once for no inputs', () => {
    marbles(({ expectObservable }) => expectObservable(inCompletionOrder([])).toBe('|'));
  });

  it('starts tasks and Observables anew for each subscription, and emits futures that are done at once', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const [own, passed] = [cold('-a|'), cold('---a|')];
      const indexes = indexesOf([own, submit(() => passed)].values());
      expectObservable(indexes, '-^').toBe('---0(1|)');
      expectObservable(indexes, '------^').toBe('------1-(0|)');
      expectSubscriptions(own.subscriptions).toBe(['-^-!', '------^-!']);
      expectSubscriptions(passed.subscriptions).toBe('^---!');
    });
  });

  it('stops the rest when the subscriber has had enough', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const slow = cold('-----a|');
      expectObservable(indexesOf([slow, cold('-a|')]).pipe(take(1))).toBe('--(1|)');
      expectSubscriptions(slow.subscriptions).toBe('^-!');
    });
  });

  it('starts no later task, and lets go of later futures, when the subscriber has had enough at once', () => {
    const [task, future] = [jasmine.createSpy(), endless()];
    indexesOf([of(1), task, future])
      .pipe(take(1))
      .subscribe();
    expect([task.calls.count(), future.state]).toEqual([0, 'cancelled']);
  });

  it('keeps the order, and completes last, when the subscriber settles the next input', () => {
    const inputs = [new SettableFuture(), new SettableFuture(), new SettableFuture()];
    const log = [];
    inCompletionOrder(inputs).subscribe({
      next: ({ index }) => (log.push(index), inputs[index - 1]?.set(undefined)),
      complete: () => log.push('complete'),
    });
    inputs[2].set(undefined);
    expect(log).toEqual([2, 1, 0, 'complete']);
  });

  it('counts a failure that it emits as handled, and reports one that the subscriber left before', async () => {
    indexesOf([immediateFailedFuture('emitted'), immediateFuture(1), immediateFailedFuture('missed')])
      .pipe(take(2))
      .subscribe();
    expect(await takeReports()).toEqual({ unobserved: [], suppressed: ['missed'], thrown: [] });
  });

  it('goes on when the subscriber throws', async () => {
    inCompletionOrder([of('first'), of('second')]).subscribe(({ value }) => {
      throw value;
    });
    expect((await takeReports()).thrown).toEqual(['first', 'second']);
  });

  it('refuses bad inputs at the call, before any subscription', () => {
    expect(() => inCompletionOrder([1])).toThrowError(TypeError, /^Expected inputs\[0\] /);
  });
});
