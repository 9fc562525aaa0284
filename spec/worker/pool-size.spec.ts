import { futureConfig } from '../../src/index.js';
import { hostTurn, takeReports } from '../support/reports.js';
import { failureOf, started, startWorker, usePools } from './pools.js';

describe('A WorkerPool', () => {
  const poolOf = usePools();
  const useAtOnce = (pool, count) => Promise.all(Array.from({ length: count }, () => pool.submit('echo')));
  const countOf = (pool) => Number(/(\d+) worker/.exec(String(pool))[1]);
  const nextReport = () => new Promise((resolve) => (futureConfig.onSuppressedFailure = resolve));
  async function until(isMet) {
    while (!isMet()) await hostTurn();
    await hostTurn();
  }

  it('keeps idle workers for ever by default', async () => {
    const { pool, clock } = poolOf();
    await pool.submit('echo');
    clock.advance({ days: 100 });
    expect(countOf(pool)).toBe(1);
  });

  describe('with an idleTimeout', () => {
    it('ends a worker that long after its last task, and starts another when needed', async () => {
      const { pool, clock, workers, alive } = poolOf({ idleTimeout: { seconds: 1 } });
      for (let round = 0; round < 2; round++) {
        await pool.submit('echo');
        clock.advance(999);
      }
      expect(countOf(pool)).toBe(1);
      clock.advance(1);
      expect(countOf(pool)).toBe(0);
      expect(await pool.submit('square', 3)).toBe(9);
      await until(() => !alive.has(workers[0]));
      expect([...alive]).toEqual([workers[1]]);
    });

    it('never ends a busy worker, nor one between queued tasks', async () => {
      const { pool, clock, workers } = poolOf({ idleTimeout: 0 });
      pool.submit('echo');
      const { future } = await started(pool, 'untilGo', 'done');
      clock.advance({ hours: 1 });
      workers[0].postMessage('go');
      expect([await future, workers.length]).toEqual(['done', 1]);
    });

    it('shrinks to what a light load needs', async () => {
      const { pool, clock, workers } = poolOf({ size: 3, idleTimeout: 100 });
      await useAtOnce(pool, 3);
      for (let round = 0; round < 4; round++) {
        clock.advance(40);
        await pool.submit('echo');
      }
      expect([countOf(pool), workers.length]).toEqual([1, 3]);
    });

    it('ends a worker whose task was cancelled while it loaded', () => {
      const { pool, clock } = poolOf({ create: () => startWorker('late'), idleTimeout: 100 });
      pool.submit('note').cancel();
      clock.advance(100);
      expect(countOf(pool)).toBe(0);
    });
  });

  describe('with a minSize', () => {
    it('starts that many workers at once, and gives them its tasks', async () => {
      const { pool, workers } = poolOf({ size: 3, minSize: 2 });
      expect(workers.length).toBe(2);
      await useAtOnce(pool, 2);
      expect(workers.length).toBe(2);
    });

    it('shrinks to it after every burst', async () => {
      const { pool, clock, workers } = poolOf({ size: 3, minSize: 1, idleTimeout: 100 });
      for (let round = 0; round < 2; round++) {
        await useAtOnce(pool, 3);
        clock.advance({ hours: 1 });
        expect(countOf(pool)).toBe(1);
      }
      expect(workers.length).toBe(5);
    });

    it('replaces a worker that crashed or was killed, without waiting for a task', async () => {
      const { pool, clock, workers, alive } = poolOf({ minSize: 1 });
      await failureOf(pool.submit('crash'));
      await until(() => workers.length === 2);
      (await started(pool, 'spin')).future.cancel();
      clock.advance(1000);
      await until(() => workers.length === 3);
      expect([...alive]).toEqual([workers[2]]);
    });

    it('reports a script that fails by itself, and warms up again only once a task has run', async () => {
      let script = 'broken';
      const { pool, clock, workers, alive } = poolOf({
        size: 2,
        minSize: 2,
        create: () => startWorker(script),
      });
      await until(() => alive.size === 0);
      await clock.advanceAsync({ hours: 1 });
      const { suppressed } = await takeReports();
      expect(suppressed.map(String)).toEqual(Array(2).fill(jasmine.stringMatching(/failed to load/)));
      expect(workers.length).toBe(2);
      script = 'tasks';
      await pool.submit('echo');
      expect(alive.size).toBe(2);
    });

    it('reports a createWorker that throws', async () => {
      const report = nextReport();
      poolOf({ minSize: 1, create: () => JSON.parse('') });
      expect(String(await report)).toMatch(/^WorkerError: The worker could not be created: SyntaxError/);
    });

    it('replaces none once it is shut down', async () => {
      const { pool, workers } = poolOf({ size: 2, minSize: 2, idleTimeout: 100 });
      await pool.submit('echo');
      pool.shutdown();
      expect([await pool.awaitTermination(), workers.length]).toEqual([true, 2]);
    });
  });

  it('tells its state in one line', async () => {
    const { pool } = poolOf({ size: 2 });
    const lines = [];
    for (const step of [
      () => {},
      () => pool.submit('echo'),
      () => void useAtOnce(pool, 3),
      () => pool.shutdown(),
    ]) {
      const done = step();
      if (done) await done;
      lines.push(String(pool));
    }
    await pool.awaitTermination();
    expect([...lines, String(pool)]).toEqual([
      'WorkerPool[0 of 2 active, 0 queued, 0 workers]',
      'WorkerPool[0 of 2 active, 0 queued, 1 worker]',
      'WorkerPool[2 of 2 active, 1 queued, 2 workers]',
      'WorkerPool[2 of 2 active, 1 queued, 2 workers, shutting down]',
      'WorkerPool[0 of 2 active, 0 queued, 0 workers, terminated]',
    ]);
  });
});
