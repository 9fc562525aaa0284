import { RejectedExecutionError } from '../../src/index.js';
import { hostTurn } from '../support/reports.js';
import { started, usePools } from './pools.js';

describe('Shutting down a WorkerPool', () => {
  const poolOf = usePools();

  for (const method of ['shutdown', 'shutdownNow']) {
    it(`with ${method} ends an unused pool at once, and is harmless twice`, async () => {
      const { pool, workers } = poolOf();
      expect([pool.isShutdown(), pool.isTerminated()]).toEqual([false, false]);
      pool[method]();
      pool[method]();
      expect([pool.isShutdown(), pool.isTerminated(), await pool.awaitTermination(0)]).toEqual([
        true,
        true,
        true,
      ]);
      expect(workers).toEqual([]);
    });

    it(`with ${method} refuses new tasks`, () => {
      const onError = jasmine.createSpy();
      const { pool, workers } = poolOf({ onError });
      pool[method]();
      expect(pool.submit('echo').state).toBe('failed');
      expect(pool.submit('echo', 1, { signal: AbortSignal.abort() }).state).toBe('cancelled');
      expect(onError).toHaveBeenCalledOnceWith(new RejectedExecutionError('The pool has been shut down'));
      expect(workers).toEqual([]);
    });

    it(`with ${method} works from a task's listener`, async () => {
      const { pool, alive } = poolOf();
      expect(await pool.submit('square', 2).onSuccess(() => pool[method]())).toBe(4);
      expect([await pool.awaitTermination(), alive.size]).toEqual([true, 0]);
    });
  }

  it('lets running and queued tasks finish, even on a new worker, and then ends every worker', async () => {
    const { pool, alive } = poolOf({ onError() {} });
    const futures = [pool.submit('square', 2), pool.submit('crash'), pool.submit('square', 3)];
    pool.shutdown();
    expect([pool.isShutdown(), pool.isTerminated()]).toEqual([true, false]);
    expect(await pool.awaitTermination()).toBeTrue();
    expect(futures.map((future) => future.getNow(future.state))).toEqual([4, 'failed', 9]);
    expect([pool.isTerminated(), alive.size]).toEqual([true, 0]);
  });

  it('waits for a cancelled task until it is killed', async () => {
    const { pool, clock, alive } = poolOf();
    (await started(pool, 'stuck')).future.cancel();
    pool.shutdown();
    const inTime = pool.awaitTermination(999);
    clock.advance(999);
    expect([await inTime, alive.size]).toEqual([false, 1]);
    clock.advance(1);
    expect([await pool.awaitTermination(), alive.size]).toEqual([true, 0]);
  });

  it('is not brought about by the loss of the last worker', async () => {
    const { pool, clock, alive } = poolOf();
    (await started(pool, 'stuck')).future.cancel();
    clock.advance(1000);
    while (alive.size > 0) await hostTurn();
    await hostTurn();
    expect(pool.isTerminated()).toBeFalse();
  });

  it('with shutdownNow leaves no call pending: running, loading or queued', async () => {
    const { pool, workers, alive } = poolOf({ size: 3, killAfter: Infinity });
    const running = await Promise.all([started(pool, 'spin'), started(pool, 'untilAborted')]);
    const futures = [...running.map(({ future }) => future), pool.submit('echo'), pool.submit('echo')];
    pool.shutdownNow();
    expect(futures.map((future) => future.state)).toEqual(Array(4).fill('cancelled'));
    expect([await pool.awaitTermination(), workers.length, alive.size]).toEqual([true, 3, 0]);
  });

  it('with shutdownNow ends what shutdown and cancel(false) let run on', async () => {
    const { pool, alive } = poolOf();
    (await started(pool, 'stuck')).future.cancel(false);
    pool.shutdown();
    pool.shutdownNow();
    expect([await pool.awaitTermination(), alive.size]).toEqual([true, 0]);
  });
});
