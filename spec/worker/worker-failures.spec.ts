import { FutureTimeoutError, futureConfig } from '../../src/index.js';
import { WorkerError, WorkerPool } from '../../src/worker/index.js';
import { hostTurn, takeReports } from '../support/reports.js';
import { failureOf, isNode, started, startWorker, statsOf, usePools } from './pools.js';

describe('A WorkerPool', () => {
  const poolOf = usePools();

  async function expectWorkerError(future, message) {
    const error = await failureOf(future);
    expect(error).toBeInstanceOf(WorkerError);
    expect(error.name).toBe('WorkerError');
    expect(error.message).toMatch(message);
    expect(error.message).toContain(error.cause.message);
    return error;
  }

  describe('whose worker dies', () => {
    for (const [name, message] of [
      ['crash', /^The worker died: .*RangeError: boom/],
      ['exit', isNode ? /^The worker died: .*exited with code 3$/ : /^The worker died: .*closed itself$/],
    ]) {
      it(`fails that task alone, and does not shrink (${name})`, async () => {
        const { pool, workers, alive } = poolOf({ size: 2 });
        const { future: neighbour } = await started(pool, 'untilGo', 'unharmed');
        const dying = pool.submit(name);
        const queued = pool.submit('square', 4);
        await expectWorkerError(dying, message);
        expect(await queued).toBe(16);
        workers[0].postMessage('go');
        expect(await neighbour).toBe('unharmed');
        await Promise.all([started(pool, 'stuck'), started(pool, 'stuck')]);
        expect([...alive]).toEqual([workers[0], workers[2]]);
      });
    }

    it('leaves no call pending when someone else terminates the worker', async () => {
      const { pool, workers } = poolOf();
      const { future } = await started(pool, 'stuck');
      const queued = pool.submit('square', 4);
      void workers[0].terminate();
      await expectWorkerError(future, isNode ? /exited with code 1$/ : /was terminated$/);
      expect(await queued).toBe(16);
    });

    it('gives it up when a message from it cannot be read', async () => {
      const { pool, workers } = poolOf();
      const { future } = await started(pool, 'stuck');
      if (isNode) workers[0].emit('messageerror', new Error('It could not be read'));
      else workers[0].dispatchEvent(new MessageEvent('messageerror'));
      await expectWorkerError(future, /could not be read$/);
      expect(await pool.submit('square', 4)).toBe(16);
    });

    it('reports the death of an idle one, and fails no task', async () => {
      const { pool, workers } = poolOf();
      await pool.submit('crashOnGo');
      const report = new Promise((resolve) => (futureConfig.onSuppressedFailure = resolve));
      workers[0].postMessage('go');
      expect(String(await report)).toMatch(/^WorkerError: The worker died: .*boom/);
      expect(await pool.submit('square', 4)).toBe(16);
    });

    it('reports the death of one whose task was cancelled, and frees its slot', async () => {
      const { pool } = poolOf();
      await pool.submit('echo');
      pool.submit('crash').cancel();
      expect(await pool.submit('square', 4)).toBe(16);
      expect((await takeReports()).suppressed).toEqual([jasmine.any(WorkerError)]);
    });
  });

  describe('whose script cannot load', () => {
    for (const [script, message] of [
      ['broken', /^The worker failed to load: .*bad script/],
      [
        'missing',
        isNode ? /^The worker failed to load: .*Cannot find module/ : /^The worker failed to load: /,
      ],
    ]) {
      it(`tries once for each task, and never by itself (${script})`, async () => {
        const { pool, clock, workers, alive } = poolOf({ size: 2, create: () => startWorker(script) });
        await Promise.all([1, 2, 3].map((n) => expectWorkerError(pool.submit('echo', n), message)));
        while (statsOf(pool).active > 0) await hostTurn();
        await clock.advanceAsync({ hours: 1 });
        expect([workers.length, alive.size]).toEqual([3, 0]);
      });
    }

    it('recovers once it can', async () => {
      const scripts = ['broken', 'tasks'];
      const { pool } = poolOf({ create: () => startWorker(scripts.shift()) });
      const [first, second] = [pool.submit('square', 2), pool.submit('square', 3)];
      await expectWorkerError(first, /failed to load/);
      expect(await second).toBe(9);
    });

    for (const [loadTimeout, delay] of [
      [undefined, 60_000],
      [{ seconds: 2 }, 2000],
    ]) {
      it(`gives up after ${delay} ms on one that exposes no tasks`, async () => {
        const { pool, clock } = poolOf({ create: () => startWorker('late'), loadTimeout });
        const future = pool.submit('note');
        clock.advance(delay - 1);
        expect(future.state).toBe('pending');
        clock.advance(1);
        const error = await expectWorkerError(
          future,
          `^The worker failed to load: .*exposeTasks timed out after ${delay} ms$`,
        );
        expect(error.cause).toBeInstanceOf(FutureTimeoutError);
      });
    }

    it('fails each task for which createWorker throws', async () => {
      const cause = new Error('not allowed');
      const create = () => {
        throw cause;
      };
      const { pool } = poolOf({ create });
      const error = await expectWorkerError(
        pool.submit('echo'),
        /^The worker could not be created: Error: not allowed$/,
      );
      expect(error.cause).toBe(cause);
      expect(statsOf(pool)).toEqual({ active: 0, queued: 0 });
    });

    it('fails each task for which createWorker gives no worker', async () => {
      for (const notWorker of [undefined, new EventTarget(), { terminate() {} }]) {
        const future = new WorkerPool(() => notWorker).submit('echo');
        await expectWorkerError(future, /Expected the result of createWorker to be a Worker, got/);
      }
    });
  });

  describe('given a value that cannot be cloned', () => {
    it('fails that task alone, and keeps the worker', async () => {
      const { pool, workers } = poolOf();
      const uncloneableInput = /^The input of task "echo" could not be cloned: DataCloneError/;
      // First while the worker loads, and then when it is ready.
      await expectWorkerError(
        pool.submit('echo', () => {}),
        uncloneableInput,
      );
      await expectWorkerError(
        pool.submit('echo', () => {}),
        uncloneableInput,
      );
      await expectWorkerError(pool.submit('echo', 1, { transfer: [{}] }), /^The input of task "echo"/);
      await expectWorkerError(
        pool.submit('uncloneableResult'),
        /^The result of task "uncloneableResult" could not be cloned: DataCloneError/,
      );
      expect((await failureOf(pool.submit('uncloneableProgress'))).name).toBe('DataCloneError');
      expect(await pool.submit('square', 4)).toBe(16);
      expect(workers.length).toBe(1);
    });

    it('names a buffer that was already transferred, either way, and keeps the worker', async () => {
      const { pool, workers } = poolOf();
      const [moved, intact, empty] = [new ArrayBuffer(4), new ArrayBuffer(4), new ArrayBuffer(0)];
      const first = pool.submit('echo', moved, { transfer: [moved] });
      for (const input of [moved, 'not the buffer']) {
        await expectWorkerError(
          pool.submit('echo', input, { transfer: [intact, moved] }),
          /^The input of task "echo" could not be cloned: DataCloneError: .* index 1 .*already transferred$/,
        );
      }
      await expectWorkerError(pool.submit('echo', { moved }), /^The input of task "echo"/);
      await expectWorkerError(pool.submit('returnMoved'), /^The result of task .*already transferred$/);
      expect((await pool.submit('echo', empty, { transfer: [empty] })).byteLength).toBe(0);
      expect([(await first).byteLength, intact.byteLength, workers.length]).toEqual([4, 4, 1]);
    });

    it('gets through a long queue of them', async () => {
      const { pool } = poolOf({ onError() {} });
      const futures = Array.from({ length: 3000 }, () => pool.submit('echo', Symbol()));
      expect(await pool.submit('square', 4)).toBe(16);
      expect(futures.filter((future) => future.state !== 'failed')).toEqual([]);
    });
  });
});
