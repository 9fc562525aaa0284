import { mergeMap } from 'rxjs';
import { CancellationError, FutureTimeoutError, ignoreCancellation, submit } from '../../src/index.js';
import { marbles } from '../support/virtual-time.js';

describe('ignoreCancellation', () => {
  for (const [behaviour, work, error, expected] of [
    ['passes values and completion on', '-a-b|', undefined, '-a-b|'],
    ['completes on a CancellationError', '-a--#', new CancellationError(), '-a--|'],
    ['completes on an AbortError', '-a--#', new DOMException('', 'AbortError'), '-a--|'],
    ['passes a failure on', '-a--#', new Error('broken'), '-a--#'],
    ['passes a timeout on', '-a--#', new FutureTimeoutError(), '-a--#'],
    ['passes null on as an error', '-a--#', null, '-a--#'],
  ]) {
    it(behaviour, () => {
      marbles(({ cold, expectObservable, expectSubscriptions }) => {
        const source = cold(work, undefined, error);
        expectObservable(source.pipe(ignoreCancellation())).toBe(expected, undefined, error);
        expectSubscriptions(source.subscriptions).toBe('^---!');
      });
    });
  }

  it('unsubscribes from its source', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('-a--b|');
      expectObservable(source.pipe(ignoreCancellation()), '^--!').toBe('-a');
      expectSubscriptions(source.subscriptions).toBe('^--!');
    });
  });

  it('keeps a stream going when one of its futures is cancelled', () => {
    marbles(({ cold, hot, expectObservable, expectSubscriptions }) => {
      const work = cold('---(r|)');
      const futures = [];
      const start = (_, index) => (futures[index] = submit(() => work)).pipe(ignoreCancellation());
      hot('--x').subscribe(() => futures[0].cancel());
      expectObservable(hot('ab|').pipe(mergeMap(start))).toBe('----(r|)');
      expectSubscriptions(work.subscriptions).toBe(['^-!', '-^--!']);
    });
  });
});
