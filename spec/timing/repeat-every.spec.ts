import { EMPTY, EmptyError, of, throwError } from 'rxjs';
import { CancellationError, repeatEvery, SettableFuture } from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { useStage } from './stage.js';

describe('repeatEvery', () => {
  let clock, scheduler, starts, contexts, noted, lasting;
  useStage((stage) => ({ clock, scheduler, starts, contexts, noted, lasting } = stage));

  /** A series whose runs give `results` in turn. */
  const seriesOf = (results, options?) =>
    repeatEvery(
      10,
      noted(() => results[starts.length - 1]),
      { scheduler, count: results.length, ...options },
    );

  it('first runs at once, asynchronously, and then at every period until it is cancelled', () => {
    const future = repeatEvery(10, noted(), { scheduler });
    expect(starts).toEqual([]);
    clock.advance(35);
    future.cancel();
    clock.advance(100);
    expect(starts).toEqual([0, 10, 20, 30]);
  });

  it('lays its slots from the end of the initial delay', () => {
    seriesOf([1, 2, 3], { initialDelay: 3 });
    clock.advance(100);
    expect(starts).toEqual([3, 13, 23]);
  });

  it('succeeds with the last value as soon as the last run ends', () => {
    const future = seriesOf(['a', lasting(4, 'b')]);
    clock.advance(13);
    expect(future.state).toBe('pending');
    clock.advance(1);
    expect(future.resultNow()).toBe('b');
  });

  it('goes on after a run that completes empty, which gives no value', () => {
    const future = seriesOf([EMPTY, of('a', 'b'), EMPTY]);
    clock.advance(100);
    expect([starts, future.resultNow()]).toEqual([[0, 10, 20], 'b']);
  });

  it('takes undefined as a value', () => {
    const future = seriesOf(['a', undefined]);
    clock.advance(100);
    expect(future.resultNow()).toBeUndefined();
  });

  it('fails with EmptyError if no run gave a value', () => {
    const future = seriesOf([EMPTY, EMPTY]);
    clock.advance(100);
    expect(future.exceptionNow()).toBeInstanceOf(EmptyError);
  });

  it('ends with the first failure, as it was thrown', () => {
    const future = seriesOf(['a', throwError(() => undefined), 'c']);
    clock.advance(100);
    expect([starts, future.state, future.exceptionNow()]).toEqual([[0, 10], 'failed', undefined]);
  });

  it('fails, and is reported, when other work that a run waits for is cancelled', async () => {
    const other = new SettableFuture();
    const future = seriesOf(['a', other]);
    clock.advance(15);
    other.cancel(true, 'logged out');
    expect(future.state).toBe('failed');
    const { unobserved } = await takeReports();
    expect(unobserved).toEqual([jasmine.any(CancellationError)]);
    expect(unobserved[0].cause).toBe('logged out');
  });

  it('fails when a run throws a CancellationError, and onFailure hears it', () => {
    const [error, onFailure] = [new CancellationError(), jasmine.createSpy()];
    seriesOf([throwError(() => error), 'b']).onFailure(onFailure);
    clock.advance(100);
    expect(onFailure).toHaveBeenCalledOnceWith(error);
  });

  it('gives each run a signal of its own, and aborts only the one in flight', () => {
    const future = repeatEvery(
      10,
      noted(({ signal }) => lasting(5, signal.aborted)),
      { scheduler },
    );
    clock.advance(12);
    future.cancel();
    expect(contexts.map(({ signal }) => signal.aborted)).toEqual([false, true]);
  });

  it('is cancelled when its last subscriber leaves', () => {
    const future = repeatEvery(
      10,
      noted(() => lasting(5)),
      { scheduler },
    );
    const subscription = future.subscribe();
    clock.advance(2);
    subscription.unsubscribe();
    expect([future.state, contexts[0].signal.aborted]).toEqual(['cancelled', true]);
  });

  for (const [missed, afterLongRun, afterStall] of [
    [undefined, [0, 35, 40, 50, 60], [0, 35, 40, 50, 60]],
    ['once', [0, 35, 40, 50, 60], [0, 35, 40, 50, 60]],
    ['skip', [0, 40, 50, 60, 70], [0, 35, 40, 50, 60]],
    ['all', [0, 35, 35, 35, 40], [0, 35, 35, 35, 40]],
  ]) {
    it(`with missed: ${missed}, starts at ${afterLongRun} if the first run lasts until 35`, async () => {
      seriesOf([new Promise((resolve) => scheduler.schedule(resolve, 35)), 2, 3, 4, 5], { missed });
      await clock.advanceAsync(100);
      expect(starts).toEqual(afterLongRun);
    });

    it(`with missed: ${missed}, starts at ${afterLongRun} if the first run blocks until 35`, () => {
      const task = noted(() => clock.stall(starts.length === 1 ? 35 : 0));
      repeatEvery(10, task, { scheduler, missed, count: 5 });
      clock.advance(100);
      expect(starts).toEqual(afterLongRun);
    });

    it(`with missed: ${missed}, starts at ${afterStall} if the host wakes only at 35`, () => {
      seriesOf([1, 2, 3, 4, 5], { missed });
      clock.advance(0);
      clock.stall(35);
      clock.advance(100);
      expect(starts).toEqual(afterStall);
    });
  }

  it('does not drift, although each run takes time', () => {
    repeatEvery(
      10,
      noted(() => clock.stall(3)),
      { scheduler, count: 300 },
    );
    clock.advance(5000);
    expect(starts).toEqual(Array.from({ length: 300 }, (_, slot) => slot * 10));
  });

  for (const period of [0.1, 1000 / 60, 1 / 3]) {
    it(`runs once in each slot of a period of ${period} ms, which has no exact binary form`, () => {
      repeatEvery(period, noted(), { scheduler, count: 3000 });
      clock.advance(period * 4000);
      expect(starts.length).toBe(3000);
      expect(starts.filter((start, slot) => Math.abs(start - slot * period) > 1e-6)).toEqual([]);
    });
  }

  it('makes up for 20,000 slots without overflowing the stack', () => {
    let runs = 0;
    const future = repeatEvery(1, () => ++runs, { scheduler, missed: 'all', count: 20_000 });
    clock.stall(20_000);
    clock.advance(0);
    expect(future.resultNow()).toBe(20_000);
  });
});
