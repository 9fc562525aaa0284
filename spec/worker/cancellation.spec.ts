import fc from 'fast-check';
import { FutureTimeoutError } from '../../src/index.js';
import { failureOf, nextMessage, started, startWorker, statsOf, usePools } from './pools.js';

describe('Cancelling a task of a WorkerPool', () => {
  const poolOf = usePools();

  it('aborts its signal in the worker, with the reason, and keeps the worker', async () => {
    const { pool, workers, scheduler } = poolOf();
    const { future } = await started(pool, 'untilAborted');
    expect(String(future)).toContain('task untilAborted in a worker]');
    future.cancel(true, 'stale');
    expect(future.state).toBe('cancelled');
    expect(await pool.submit('log')).toEqual([['CancellationError', 'stale']]);
    expect([workers.length, scheduler.pending]).toEqual([1, 0]);
  });

  it('works with a reason that cannot be cloned', async () => {
    const { pool } = poolOf();
    (await started(pool, 'untilAborted')).future.cancel(true, () => {});
    expect(await pool.submit('log')).toEqual([['CancellationError', 'WorkerError']]);
  });

  it('unsubscribes from its Observable', async () => {
    const { pool } = poolOf();
    (await started(pool, 'untilUnsubscribed')).future.cancel();
    expect(await pool.submit('log')).toEqual(['unsubscribed']);
  });

  it('happens when its signal is aborted, and when its last subscriber leaves', async () => {
    const { pool } = poolOf();
    const controller = new AbortController();
    await started(pool, 'untilAborted', 0, { signal: controller.signal });
    controller.abort('left');
    (await started(pool, 'untilUnsubscribed')).future.subscribe().unsubscribe();
    expect(await pool.submit('log')).toEqual([['CancellationError', 'left'], 'unsubscribed']);
  });

  it('starts no worker if its signal was aborted already', () => {
    const { pool, workers } = poolOf();
    expect(pool.submit('echo', 1, { signal: AbortSignal.abort() }).state).toBe('cancelled');
    expect(workers).toEqual([]);
  });

  it('happens at its timeout, which fails the future', async () => {
    const { pool, clock } = poolOf();
    const { future } = await started(pool, 'untilAborted', 0, { timeout: 50 });
    clock.advance(50);
    expect(await failureOf(future)).toBeInstanceOf(FutureTimeoutError);
    expect(await pool.submit('log')).toEqual([['CancellationError', 'TimeoutError']]);
  });

  it('without interruption lets it run on in its slot, however long', async () => {
    const { pool, clock, workers } = poolOf();
    (await started(pool, 'untilGo')).future.cancel(false);
    const next = pool.submit('log');
    clock.advance({ hours: 1 });
    expect(statsOf(pool)).toEqual({ active: 1, queued: 1 });
    workers[0].postMessage('go');
    expect(await next).toEqual(['ended']);
  });

  for (const interrupts of [true, false]) {
    it(`with cancel(${interrupts}) while its worker loads keeps it from starting, and the worker for the next`, async () => {
      const { pool, clock, workers } = poolOf({ create: () => startWorker('late') });
      pool.submit('note', 'cancelled').cancel(interrupts);
      expect(statsOf(pool)).toEqual({ active: 0, queued: 0 });
      await nextMessage(workers[0], (data) => data === 'waiting');
      clock.advance({ seconds: 5 });
      workers[0].postMessage('load');
      expect(await pool.submit('note', 'next')).toEqual(['next']);
      expect(workers.length).toBe(1);
    });
  }

  it('gives its worker no other task until it has stopped', async () => {
    const { pool, workers } = poolOf();
    (await started(pool, 'untilGo')).future.cancel();
    const next = pool.submit('log');
    expect(statsOf(pool)).toEqual({ active: 1, queued: 1 });
    workers[0].postMessage('go');
    expect(await next).toEqual(['ended aborted']);
    expect(workers.length).toBe(1);
  });

  for (const [name, killAfter, delay] of [
    ['spin', undefined, 1000],
    ['stuck', { seconds: 3 }, 3000],
  ]) {
    it(`replaces its worker after ${delay} ms if it does not stop (${name})`, async () => {
      const { pool, clock, workers, alive } = poolOf({ killAfter });
      (await started(pool, name)).future.cancel();
      const terminate = spyOn(workers[0], 'terminate').and.callThrough();
      const next = pool.submit('square', 3);
      clock.advance(delay - 1);
      expect(terminate).not.toHaveBeenCalled();
      clock.advance(1);
      expect(terminate).toHaveBeenCalledTimes(1);
      expect(await next).toBe(9);
      expect([...alive]).toEqual([workers[1]]);
    });
  }

  it('does not let its kill timer destroy the next task', async () => {
    const { pool, clock, workers } = poolOf({ killAfter: 100 });
    (await started(pool, 'untilAborted')).future.cancel();
    const { future: next } = await started(pool, 'untilGo', 'survived');
    clock.advance(1000);
    workers[0].postMessage('go');
    expect(await next).toBe('survived');
    expect(workers.length).toBe(1);
  });

  it('does not touch the next task when the cancel crosses its result', async () => {
    const { pool, clock, workers } = poolOf();
    await pool.submit('echo');
    pool.submit('square', 2).cancel();
    const { future: next } = await started(pool, 'untilGo', 'mine');
    clock.advance({ minutes: 1 });
    workers[0].postMessage('go');
    expect(await next).toBe('mine');
    expect(await pool.submit('log')).toEqual(['ended']);
  });

  it('leaves the queue moving, in whatever order running and queued tasks are cancelled', async () => {
    const { pool, workers } = poolOf({ size: 2 });
    const orders = fc.shuffledSubarray([0, 1, 2, 3, 4], { minLength: 5 });
    const property = fc.asyncProperty(orders, fc.boolean(), async (order, waitsForStart) => {
      const running = [0, 1].map(() =>
        waitsForStart ? started(pool, 'untilAborted') : { future: pool.submit('untilAborted') },
      );
      const queued = [2, 3, 4].map(() => pool.submit('untilAborted'));
      const last = pool.submit('square', 7);
      const futures = [...(await Promise.all(running)).map(({ future }) => future), ...queued];
      for (const index of order) futures[index].cancel();
      expect(await last).toBe(49);
    });
    await fc.assert(property, { seed: 7, numRuns: 120 });
    pool.shutdown();
    expect(await pool.awaitTermination()).toBeTrue();
    expect(workers.length).toBe(2);
  });

  describe('inside the worker, where it lost a race,', () => {
    it('delays no result, and holds the worker until it ends', async () => {
      const { pool, workers, scheduler } = poolOf();
      expect(await pool.submit('winRace')).toBe('won');
      const next = pool.submit('square', 2);
      expect(statsOf(pool)).toEqual({ active: 1, queued: 1 });
      workers[0].postMessage('go');
      expect(await next).toBe(4);
      expect([workers.length, scheduler.pending]).toEqual([1, 0]);
    });

    it('has its worker replaced if it does not end', async () => {
      const { pool, workers, clock } = poolOf();
      await pool.submit('winRace');
      clock.advance(1000);
      expect(await pool.submit('square', 2)).toBe(4);
      expect(workers.length).toBe(2);
    });
  });
});
