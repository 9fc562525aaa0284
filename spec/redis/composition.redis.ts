import { AsyncLocalStorage } from 'node:async_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import { defer, finalize, lastValueFrom, NEVER, range, retry, toArray } from 'rxjs';
import {
  allAsList,
  CapacityReachedError,
  firstSuccessful,
  FutureTimeoutError,
  limitBy,
  mergeMapLimited,
  successfulAsList,
} from '../../src/index.js';
import { LeaseLostError } from '../../src/redis/index.js';
import { gauge } from './support/gauge.js';
import { machineTime, until } from './support/until.js';
import { describeOn, errorOf, LEASE, SETUPS, tightestWindow } from './support/world.js';

describeOn(SETUPS, 'As an ordinary executor, a Redis limiter', (world) => {
  it('holds one limit over a stream and a batch', async () => {
    const [a, b] = [
      await world.concurrency({ maxConcurrency: 3 }),
      await world.concurrency({ maxConcurrency: 3 }),
    ];
    const { count, work } = gauge(3);
    const values = [0, 1, 2, 3, 4, 5, 6, 7];
    const streamed = lastValueFrom(range(8).pipe(mergeMapLimited(work, a, { ordered: 8 }), toArray()));
    const batch = allAsList(
      values.map((value) => () => work(value)),
      { concurrency: b },
    );
    expect([await streamed, await batch, count.most]).toEqual([values, values, 3]);
  });

  it('is left by a stream that is unsubscribed', async () => {
    const limiter = await world.concurrency();
    const project = jasmine.createSpy().and.callFake((_, { signal }) => sleep(60_000, 0, { signal }));
    const subscription = range(5).pipe(mergeMapLimited(project, limiter)).subscribe();
    await until(() => project.calls.any());
    subscription.unsubscribe();
    await world.expectFullLimit(await world.concurrency(), 1);
    expect(project).toHaveBeenCalledTimes(1);
  });

  it('charges each attempt of a retry to the rate', async () => {
    const limiter = await world.rate({ interval: 30 });
    const starts = [];
    const attempt = () => (starts.push(machineTime()) < 3 ? Promise.reject(new Error('busy')) : 'done');
    expect(await lastValueFrom(defer(() => limiter.submit(attempt)).pipe(retry(2)))).toBe('done');
    expect(tightestWindow(starts, 1)).toBeGreaterThanOrEqual(30);
  });

  it('keeps both limits with a rate inside a concurrency', async () => {
    const [slots, rate] = [
      await world.concurrency({ maxConcurrency: 2 }),
      await world.rate({ limit: 3, interval: 30 }),
    ];
    const { count, work } = gauge(2);
    const submit = () => slots.submit(() => rate.submit(() => work(machineTime())));
    const starts = await Promise.all(Array.from({ length: 9 }, submit));
    expect(count.most).toBe(2);
    expect(tightestWindow(starts, 3)).toBeGreaterThanOrEqual(30);
  });

  it('ends a stream whose lease is lost', async () => {
    const limiter = await world.concurrency({ lease: LEASE });
    const teardown = jasmine.createSpy();
    const source = defer(() => (world.redis.onEach('FLUSHALL'), NEVER)).pipe(finalize(teardown));
    for (const stream of [
      source.pipe(limitBy(limiter)),
      range(3).pipe(mergeMapLimited(() => source, limiter)),
    ]) {
      expect(await errorOf(lastValueFrom(stream))).toBeInstanceOf(LeaseLostError);
    }
    expect(teardown).toHaveBeenCalledTimes(2);
  });

  it('gets back the slots of those that lose a race', async () => {
    const concurrency = await world.concurrency({ maxConcurrency: 2 });
    const signals = [];
    const slow = ({ signal }) => (signals.push(signal), sleep(60_000, 0, { signal }));
    expect(await firstSuccessful([slow, async () => 'won', slow, slow], { concurrency })).toBe('won');
    await world.expectFullLimit(await world.concurrency({ maxConcurrency: 2 }), 2);
    expect(signals.map(({ aborted }) => aborted)).toEqual([true]);
  });

  it('is left by a batch that times out', async () => {
    await world.hold(await world.concurrency()).started;
    const task = jasmine.createSpy();
    const batch = allAsList([task, task], { concurrency: await world.concurrency() });
    await world.whenInLine(1);
    expect(await errorOf(batch.withTimeout(1))).toBeInstanceOf(FutureTimeoutError);
    await world.whenInLine(0);
    expect(task).not.toHaveBeenCalled();
  });

  it('fails a whole batch when it refuses a task after a round trip', async () => {
    await world.hold(await world.concurrency()).started;
    const concurrency = await world.concurrency({ maxQueueSize: 0 });
    expect(await errorOf(successfulAsList([() => 1], { concurrency }))).toBeInstanceOf(CapacityReachedError);
  });

  it('frees a slot before the listeners of its task run', async () => {
    const limiter = await world.concurrency({ maxQueueSize: 0 });
    for (const first of [() => 1, async () => 1]) {
      expect(await limiter.submit(first).flatMap(() => limiter.submit(() => 'ran'))).toBe('ran');
    }
  });

  it('holds a slot for the future that a task returned, until the work behind that ends', async () => {
    const [limiter, inner] = [await world.concurrency(), await world.rate()];
    let work;
    const future = limiter.submit(() => (work = world.hold(inner)).future);
    await until(() => work?.startedAt);
    future.cancel();
    const next = limiter.submit(() => 'ran');
    await sleep(50);
    expect([work.signal.aborted, next.isDone()]).toEqual([true, false]);
    work.finish();
    expect(await next).toBe('ran');
  });

  it('runs each task in the AsyncLocalStorage store of its submit', async () => {
    const storage = new AsyncLocalStorage();
    for (const limiter of [await world.concurrency(), await world.rate({ interval: 5 })]) {
      const submit = () => limiter.submit(() => storage.getStore());
      const stores = [storage.run('a', submit), submit(), storage.run('b', submit)];
      expect(await Promise.all(stores)).toEqual(['a', undefined, 'b']);
    }
    storage.disable();
  });

  it('is logged as one line with its state', async () => {
    const [slots, rate] = [await world.concurrency(), await world.rate({ interval: { hours: 1 } })];
    for (const limiter of [slots, rate]) await [world.hold(limiter), world.hold(limiter)][0].started;
    expect(inspect(slots)).toBe('RedisConcurrencyLimiter "x"[1 of 1 active here, 1 queued]');
    expect(inspect(rate)).toBe('RedisRateLimiter "x"[1 queued]');
  });
});
