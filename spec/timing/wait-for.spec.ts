import { EMPTY, EmptyError, of, switchMap } from 'rxjs';
import {
  CancellationError,
  immediateCancelledFuture,
  ScheduledFuture,
  SettableFuture,
  waitFor,
} from '../../src/index.js';
import { marbles } from '../support/virtual-time.js';
import { DAY, useStage } from './stage.js';

describe('waitFor', () => {
  let clock, scheduler, starts, noted, lasting;
  useStage((stage) => ({ clock, scheduler, starts, noted, lasting } = stage));

  for (const [delay, length] of [
    [100, 100],
    [{ minutes: 1, seconds: 1 }, 61_000],
    [{ days: 30 }, 30 * DAY],
  ]) {
    it(`succeeds after ${JSON.stringify(delay)}, and no sooner`, () => {
      const future = waitFor(delay, { scheduler });
      clock.advance(length - 1);
      expect(future.state).toBe('pending');
      clock.advance(1);
      expect(future.resultNow()).toBeUndefined();
    });
  }

  it('gives a ScheduledFuture, which is a SettableFuture', () => {
    const future = waitFor(Infinity);
    expect(future).toBeInstanceOf(ScheduledFuture);
    expect(future).toBeInstanceOf(SettableFuture);
  });

  it('is asynchronous even with no delay', () => {
    waitFor(0, noted(), { scheduler });
    expect(starts).toEqual([]);
    clock.advance(0);
    expect(starts).toEqual([0]);
  });

  it('waits for ever, with no timer, after Infinity', () => {
    const future = waitFor(Infinity, { scheduler });
    expect(scheduler.pending).toBe(0);
    clock.advance({ weeks: 100 });
    expect([future.state, future.getDelay()]).toEqual(['pending', Infinity]);
  });

  it('takes no notice of the wall clock', () => {
    waitFor(100, noted(), { scheduler });
    clock.sleep(DAY);
    clock.advance(50);
    clock.setWallTime(new Date(-DAY));
    clock.advance(DAY);
    expect(starts).toEqual([100]);
  });

  const succeeded = (value) => ({ state: 'succeeded', value });
  const cancelled = { state: 'cancelled', error: jasmine.any(CancellationError) };
  for (const [kind, task, outcome] of [
    ['an array', () => [1, 2], succeeded([1, 2])],
    ['a promise', async () => 1, succeeded(1)],
    ['a future', () => waitFor(5, () => 1, { scheduler }), succeeded(1)],
    ['an Observable', () => of(1, 2), succeeded(2)],
    ['a promise of an Observable', async () => lasting(5, 1), succeeded(1)],
    ['an empty Observable', () => EMPTY, { state: 'failed', error: jasmine.any(EmptyError) }],
    ['a rejection with undefined', () => Promise.reject(undefined), { state: 'failed', error: undefined }],
    ['a CancellationError', () => Promise.reject(new CancellationError()), cancelled],
    ['a cancelled future', () => immediateCancelledFuture(), cancelled],
  ]) {
    it(`ends as a task does that gives ${kind}`, async () => {
      const settled = waitFor(10, noted(task), { scheduler }).settled();
      await clock.advanceAsync(20);
      expect(await settled).toEqual(outcome);
      expect(starts).toEqual([10]);
    });
  }

  it('is cancelled when its last subscriber leaves, unless it is kept alive', () => {
    const [dropped, kept] = [waitFor(10, { scheduler }), waitFor(10, { scheduler }).keepAlive()];
    for (const future of [dropped, kept]) future.subscribe().unsubscribe();
    clock.advance(10);
    expect([dropped.state, kept.state]).toEqual(['cancelled', 'succeeded']);
  });

  it('debounces through switchMap, and ends the work of a stale value', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const work = cold('--(x|)');
      const queries = cold('a-b---c------|');
      expectObservable(queries.pipe(switchMap(() => waitFor(3, () => work)))).toBe('-----------x-|');
      expectSubscriptions(work.subscriptions).toBe(['-----^!', '---------^-!']);
    });
  });

  it('waits on the real host by default', async () => {
    const before = performance.now();
    expect(await waitFor(5, () => performance.now())).toBeGreaterThanOrEqual(before + 5);
  });
});
