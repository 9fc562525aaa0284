import { CapacityReachedError, ConcurrencyLimiter, inCompletionOrder, waitFor } from '../../src/index.js';
import { virtualTime } from '../support/virtual-time.js';
import { usePools } from '../worker/pools.js';
import { boom, explode } from './fixtures.js';

describe('Coming from Spring', () => {
  const makePool = usePools();

  it('a ThreadPoolTaskExecutor for I/O is a ConcurrencyLimiter, whose results can be taken as they finish', () => {
    const { clock, scheduler } = virtualTime();
    const [executor, heard] = [new ConcurrencyLimiter({ maxConcurrency: 2, maxQueueSize: 1 }), []];
    const futures = [30, 10, 10, 10].map((delay) => executor.submit(() => waitFor(delay, { scheduler })));
    inCompletionOrder(futures).subscribe(({ index, state }) =>
      heard.push(`${index} ${state} at ${clock.now()}`),
    );
    clock.advance(30);
    expect(heard).toEqual(['3 failed at 0', '1 succeeded at 10', '2 succeeded at 20', '0 succeeded at 30']);
    expect(futures[3].exceptionNow()).toBeInstanceOf(CapacityReachedError);
  });

  it('a ThreadPoolTaskExecutor for computation is a WorkerPool', async () => {
    const { pool, workers } = makePool({ size: 1, maxQueueSize: 1 });
    const [running, queued, refused] = [2, 3, 4].map((n) => pool.submit('square', n));
    expect(refused.exceptionNow()).toBeInstanceOf(CapacityReachedError);
    expect([await running, await queued, workers.length]).toEqual([4, 9, 1]);
  });

  it('submitListenable is submit, and a ListenableFutureCallback is the object given to addCallback', () => {
    const executor = new ConcurrencyLimiter({ maxConcurrency: 1 });
    const callback = jasmine.createSpyObj(['onSuccess', 'onFailure']);
    for (const task of [() => 1, explode]) executor.submit(task).addCallback(callback);
    expect(callback.onSuccess).toHaveBeenCalledOnceWith(1);
    expect(callback.onFailure).toHaveBeenCalledOnceWith(boom);
  });
});
