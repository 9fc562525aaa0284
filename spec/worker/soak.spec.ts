import fc from 'fast-check';
import { WorkerError } from '../../src/worker/index.js';
import { statsOf, usePools } from './pools.js';

const kinds = fc.oneof(
  ...Object.entries({
    succeeds: 700,
    throws: 100,
    cancelledAtOnce: 70,
    cancelledLater: 70,
    cancelledRunning: 52,
    crash: 2,
    exit: 2,
    stuck: 4,
  }).map(([kind, weight]) => ({ arbitrary: fc.constant(kind), weight })),
);

describe('A WorkerPool under 5,000 tasks with random cancels, crashes and stuck tasks', () => {
  const poolOf = usePools();

  it('settles every future rightly, and leaves no worker', async () => {
    const plan = fc.sample(fc.noBias(kinds), { seed: 2026, numRuns: 5000 });
    const { pool, clock, workers, alive } = poolOf({ size: 3, killAfter: 10, loadTimeout: Infinity });
    let mostAlive = 0;

    function submit(kind, n) {
      const priority = n % 3;
      if (kind === 'succeeds') return pool.submit('squareLater', n, { priority });
      if (kind === 'throws') return pool.submit('throwValue', n, { priority });
      if (kind === 'crash' || kind === 'exit') return pool.submit(kind, n, { priority });
      const onProgress = () => future.cancel() && kind === 'stuck' && clock.advance(10);
      const name = { stuck: 'stuck', cancelledRunning: 'untilAborted' }[kind] ?? 'squareLater';
      const future = pool.submit(name, n, { priority, onProgress });
      if (kind === 'cancelledAtOnce') future.cancel(n % 2 === 0);
      return future;
    }

    function isRight(kind, n, { state, value, error }) {
      if (state === 'succeeded') return (kind === 'succeeds' || kind === 'cancelledLater') && value === n * n;
      if (state === 'cancelled') return kind === 'stuck' || kind.startsWith('cancelled');
      return kind === 'throws'
        ? error === n
        : ['crash', 'exit'].includes(kind) && error instanceof WorkerError;
    }

    // Eight submitters keep the pool busy. Each cancels what another has left, be it queued, running or done.
    const outcomes = [];
    const toCancel = [];
    async function keepSubmitting() {
      while (outcomes.length < plan.length) {
        const n = outcomes.length;
        const future = submit(plan[n], n);
        outcomes.push(future.settled());
        if (plan[n] === 'cancelledLater') toCancel.push(future);
        await outcomes[n];
        toCancel.pop()?.cancel();
        mostAlive = Math.max(mostAlive, alive.size);
      }
    }
    await Promise.all(Array.from({ length: 8 }, keepSubmitting));
    pool.shutdown();
    expect(await pool.awaitTermination()).toBeTrue();

    const settled = (await Promise.all(outcomes)).map((outcome, n) => [plan[n], n, outcome]);
    expect(settled.length).toBe(5000);
    expect(settled.filter((each) => !isRight(...each))).toEqual([]);
    expect(new Set(plan).size).toBe(8);
    expect(workers.length).toBeGreaterThanOrEqual(
      plan.filter((kind) => ['crash', 'exit', 'stuck'].includes(kind)).length,
    );
    expect([mostAlive, alive.size, statsOf(pool)]).toEqual([3, 0, { active: 0, queued: 0 }]);
  }, 600_000);
});
