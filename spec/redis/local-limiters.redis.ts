import { setTimeout as sleep } from 'node:timers/promises';
import {
  CapacityReachedError,
  ConcurrencyLimiter,
  FutureTimeoutError,
  KeyedExecutorLimiter,
  RateLimiter,
} from '../../src/index.js';
import { LeaseLostError } from '../../src/redis/index.js';
import { gauge } from './support/gauge.js';
import { machineTime, until } from './support/until.js';
import { describeOn, errorOf, LEASE, SETUPS, tightestWindow } from './support/world.js';

describeOn(SETUPS, 'A local limiter in front of a Redis limiter', (world) => {
  it('passes on its priorities', async () => {
    const local = new ConcurrencyLimiter({ maxConcurrency: 4, executor: await world.concurrency() });
    const log = [];
    const futures = [1, 3, 2, 0].map((priority) => local.submit(() => log.push(priority), { priority }));
    local.setPriority(futures[3], 4);
    await Promise.all(futures);
    expect(log).toEqual([0, 3, 2, 1]);
  });

  it('gets no task past maxQueueSize by changing its priority', async () => {
    await world.hold(await world.concurrency()).started;
    const executor = await world.concurrency({ maxQueueSize: 0 });
    const local = new ConcurrencyLimiter({ maxConcurrency: 1, executor });
    const future = local.submit(() => 'ran', { queueTimeout: 10_000 });
    local.setPriority(future, 1);
    expect(await errorOf(future)).toBeInstanceOf(CapacityReachedError);
  });

  it('leaves the line while it is paused, and runs each task once afterwards', async () => {
    const other = await world.concurrency();
    const holder = await world.hold(other).started;
    const heard = jasmine.createSpy();
    const executor = await world.concurrency({ onError: heard });
    const local = new ConcurrencyLimiter({ maxConcurrency: 2, executor });
    const log = [];
    const waiters = [1, 2, 3].map((value) => local.submit(() => log.push(value)));
    await world.whenInLine(1);
    local.pause();
    await world.whenInLine(0);
    holder.finish();
    expect(await other.submit(() => log.length)).toBe(0);
    local.resume();
    await Promise.all(waiters);
    expect([log, heard.calls.count()]).toEqual([[1, 2, 3], 0]);
  });

  it('uses none of a shared rate when its pause crosses the grant', async () => {
    const link = await world.link();
    const terms = { limit: 2, interval: { hours: 1 } };
    const local = new ConcurrencyLimiter({
      maxConcurrency: 2,
      executor: await world.rate({ ...terms, link }),
    });
    await local.submit(() => {});
    await until(async () => (await world.state('rate')).held === 0);
    link.holdReplies();
    const waiter = local.submit(() => 'ran');
    await until(async () => (await world.state('rate')).held === 1);
    local.pause();
    link.letThrough();
    await until(async () => (await world.state('rate')).held === 0);
    expect(waiter.isDone()).toBeFalse();
    local.resume();
    expect(await waiter).toBe('ran');
  });

  it('takes back what it has handed on when it shrinks', async () => {
    const executor = await world.concurrency({ maxConcurrency: 4 });
    const local = new ConcurrencyLimiter({ maxConcurrency: 4, executor });
    const { count, work } = gauge(2);
    const futures = [0, 1, 2, 3, 4].map((value) => local.submit(() => work(value)));
    // By now Redis has been asked for four.
    await Promise.resolve();
    local.maxConcurrency = 2;
    expect([await Promise.all(futures), count.most]).toEqual([[0, 1, 2, 3, 4], 2]);
    await world.expectFullLimit(await world.concurrency({ maxConcurrency: 4 }), 4);
  });

  it('counts its rate from the real start', async () => {
    const other = await world.concurrency({ maxConcurrency: 4 });
    const holders = await Promise.all([1, 2, 3, 4].map(() => world.hold(other).started));
    const executor = await world.concurrency({ maxConcurrency: 4 });
    const local = new RateLimiter({ limit: 2, interval: 100, executor });
    const starts = Promise.all([1, 2, 3, 4].map(() => local.submit(machineTime)));
    await sleep(250);
    expect(String(executor)).toContain('2 queued');
    const freedAt = machineTime();
    for (const { finish } of holders) finish();
    expect((await starts)[2] - freedAt).toBeGreaterThanOrEqual(100);
  });

  it('keeps a limit for each key, a shared concurrency and a shared rate together', async () => {
    const rate = await world.rate({ limit: 3, interval: 30 });
    const executor = await world.concurrency({ maxConcurrency: 2 });
    const perKey = new KeyedExecutorLimiter({ maxConcurrencyPerKey: 1, executor });
    const { count, work } = gauge(2);
    const submit = (key) => perKey.submit(key, () => rate.submit(() => work(machineTime())));
    const starts = await Promise.all([...'abcabcabc'].map(submit));
    expect(count.most).toBe(2);
    expect(tightestWindow(starts, 3)).toBeGreaterThanOrEqual(30);
  });

  it('counts the wait for Redis in queueTimeout, and not in timeout', async () => {
    const holder = await world.hold(await world.concurrency()).started;
    const local = new ConcurrencyLimiter({ maxConcurrency: 2, executor: await world.concurrency() });
    const patient = local.submit(() => 'ran', { timeout: 10 });
    expect(await errorOf(local.submit(() => 'ran', { queueTimeout: 50 }))).toBeInstanceOf(FutureTimeoutError);
    holder.finish();
    expect(await patient).toBe('ran');
  });

  it('keeps its own slot for work that has lost its lease, until that ends', async () => {
    const executor = await world.concurrency({ lease: LEASE });
    const local = new ConcurrencyLimiter({ maxConcurrency: 1, executor });
    const holder = await world.hold(local).started;
    const [failure, next] = [errorOf(holder.future), local.submit(() => 'ran')];
    await world.redis.onEach('FLUSHALL');
    expect(await failure).toBeInstanceOf(LeaseLostError);
    expect([holder.signal.reason, local.numActive, local.numQueued]).toEqual([await failure, 1, 1]);
    holder.finish();
    expect(await next).toBe('ran');
  });

  it('has every task settled when the Redis limiter closes', async () => {
    const executor = await world.concurrency();
    const local = new ConcurrencyLimiter({ maxConcurrency: 2, executor });
    const tasks = [world.hold(local), world.hold(local), world.hold(local)];
    const outcomes = Promise.all(tasks.map(({ future }) => future.then(String, ({ name }) => name)));
    await tasks[0].started;
    const closed = executor.close();
    tasks[0].finish('whole');
    await Promise.all([closed, local.whenIdle()]);
    expect(await outcomes).toEqual(['whole', 'CancellationError', 'RejectedExecutionError']);
  });
});
