import { CapacityReachedError, FutureTimeoutError } from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { failureOf, nextMessage, started, startWorker, statsOf, usePools } from './pools.js';

describe('WorkerPool', () => {
  const poolOf = usePools();

  describe('results', () => {
    it('gives the value, the value of a promise, and the last value of an Observable', async () => {
      const { pool } = poolOf();
      const futures = [
        pool.submit('square', 3),
        pool.submit('squareLater', 4),
        pool.submit('lastOf', [1, 2, 5]),
      ];
      expect(await Promise.all(futures)).toEqual([9, 16, 5]);
    });

    it('clones values both ways, and needs no input', async () => {
      const { pool } = poolOf();
      const value = new Map([['key', [new Date(5), new Set([1n, null])]]]);
      expect(await pool.submit('echo', value)).toEqual(value);
      expect(await pool.submit('echo')).toBeUndefined();
    });

    it('calls a task as a method of the exposed object', async () => {
      expect(await poolOf().pool.submit('squareByName', 6)).toBe(36);
    });

    it('moves transferred buffers both ways', async () => {
      const { pool } = poolOf();
      const bytes = new Uint8Array([4, 4, 4]);
      expect(await pool.submit('double', bytes, { transfer: [bytes.buffer] })).toEqual(
        new Uint8Array([8, 8, 8]),
      );
      expect(bytes.byteLength).toBe(0);
      expect(await pool.submit('lastBufferLength')).toBe(0);
    });

    it('copies a buffer that is not transferred', async () => {
      const bytes = new Uint8Array([4]);
      await poolOf().pool.submit('double', bytes);
      expect(bytes).toEqual(new Uint8Array([4]));
    });

    it('leaves a buffer with its owner if the task is cancelled before it starts', async () => {
      const { pool } = poolOf();
      const bytes = new Uint8Array(3);
      pool.submit('double', bytes, { transfer: [bytes.buffer] }).cancel();
      await pool.submit('echo');
      expect(bytes.byteLength).toBe(3);
    });

    it('ignores messages that are not its own, both ways', async () => {
      const { pool, workers } = poolOf();
      expect(await pool.submit('chat')).toBe('done');
      for (const message of [null, 'hello', { kind: 'mine' }]) workers[0].postMessage(message);
      expect(await pool.submit('square', 2)).toBe(4);
      expect(workers.length).toBe(1);
    });
  });

  describe('progress', () => {
    it('arrives in order, before the result', async () => {
      const log = [];
      log.push(await poolOf().pool.submit('count', 3, { onProgress: (value) => log.push(value) }));
      expect(log).toEqual([1, 2, 3, 'counted']);
    });

    it('of a finished task does not reach the next one', async () => {
      const { pool, workers } = poolOf();
      const log = [];
      await pool.submit('count', 1);
      const next = pool.submit('untilGo', 0, { onProgress: (value) => log.push(value) });
      workers[0].postMessage('go');
      await next;
      expect(log).toEqual(['started', 'going']);
    });

    it('stops once the future is cancelled', async () => {
      const { pool, workers } = poolOf();
      const log = [];
      const onProgress = (value) => (log.push(value), future.cancel(false), workers[0].postMessage('go'));
      const future = pool.submit('untilGo', 0, { onProgress });
      expect(await pool.submit('log')).toEqual(['ended']);
      expect(log).toEqual(['started']);
    });

    it('reports a listener that throws, and the task goes on', async () => {
      const onProgress = (value) => {
        throw value;
      };
      expect(await poolOf().pool.submit('count', 2, { onProgress })).toBe('counted');
      expect((await takeReports()).thrown).toEqual([1, 2]);
    });
  });

  describe('workers', () => {
    it('starts them only as needed, up to its size', async () => {
      const { pool, workers } = poolOf({ size: 2 });
      expect(workers.length).toBe(0);
      for (const n of [1, 2]) await pool.submit('echo', n);
      expect(workers.length).toBe(1);
      const futures = [1, 2, 3].map((n) => pool.submit('square', n));
      expect(statsOf(pool)).toEqual({ active: 2, queued: 1 });
      expect(await Promise.all(futures)).toEqual([1, 4, 9]);
      expect(workers.length).toBe(2);
    });

    it('has one for each core by default', () => {
      const cores =
        globalThis.navigator?.hardwareConcurrency ?? process.getBuiltinModule('os').availableParallelism();
      expect(poolOf({ size: undefined }).pool.size).toBe(cores);
    });

    it('runs a task while another worker is in an endless loop', async () => {
      const { pool } = poolOf({ size: 2 });
      await started(pool, 'spin');
      expect(await pool.submit('square', 5)).toBe(25);
    });

    it('frees a worker before the listeners run', async () => {
      const { pool, workers } = poolOf({ maxQueueSize: 0 });
      expect(await pool.submit('square', 2).flatMap((n) => pool.submit('square', n))).toBe(16);
      expect(workers.length).toBe(1);
    });

    it('waits for a script that exposes its tasks late', async () => {
      const { pool, workers } = poolOf({ create: () => startWorker('late') });
      const future = pool.submit('note', 'first');
      await nextMessage(workers[0], (data) => data === 'waiting');
      expect(String(future)).toContain('task note in a worker that is loading');
      workers[0].postMessage('load');
      expect(await future).toEqual(['first']);
    });

    it('prefers a loaded worker to one that is still loading', async () => {
      const scripts = ['late', 'tasks'];
      const { pool } = poolOf({ size: 2, create: () => startWorker(scripts.shift()) });
      const onLate = pool.submit('note');
      await pool.submit('echo');
      onLate.cancel();
      expect(await pool.submit('square', 3)).toBe(9);
    });

    it('takes a worker that was ready before the pool listened', async () => {
      const worker = startWorker('early');
      await nextMessage(worker, (data) => data === 'exposed');
      expect(await poolOf({ create: () => worker }).pool.submit('square', 3)).toBe(9);
    });
  });

  describe('queue', () => {
    it('goes by priority, and then in order', async () => {
      const { pool } = poolOf();
      for (const [word, priority] of Object.entries({ a: 0, b: 0, c: 1, d: 0, e: 1 })) {
        pool.submit('note', word, { priority });
      }
      expect(await pool.submit('log')).toEqual(['a', 'c', 'e', 'b', 'd']);
    });

    it('refuses a task when it is full', () => {
      const { pool } = poolOf({ maxQueueSize: 1 });
      const futures = [1, 2, 3].map((n) => pool.submit('echo', n));
      expect(futures.map((future) => future.state)).toEqual(['pending', 'pending', 'failed']);
      expect(futures[2].exceptionNow()).toBeInstanceOf(CapacityReachedError);
    });

    it('gives up on a task after its queueTimeout', async () => {
      const { pool, clock } = poolOf();
      pool.submit('stuck');
      const failure = failureOf(pool.submit('echo', 1, { queueTimeout: 10 }));
      clock.advance(10);
      expect(await failure).toBeInstanceOf(FutureTimeoutError);
    });
  });
});
