import { AsyncLocalStorage } from 'node:async_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import { defer, lastValueFrom, range, retry, toArray } from 'rxjs';
import { allAsList, ConcurrencyLimiter, mergeMapLimited } from '../../src/index.js';
import { machineTime, until } from './support/until.js';
import { describeOn, SETUPS, tightestWindow } from './support/world.js';

describeOn(SETUPS, 'As an ordinary executor, a Redis limiter', (world) => {
  function counter() {
    const count = { now: 0, most: 0 };
    const work = async (value) => {
      count.most = Math.max(count.most, ++count.now);
      await sleep(5);
      count.now--;
      return value;
    };
    return { count, work };
  }

  it('holds one limit over a stream and a batch', async () => {
    const [a, b] = [
      await world.concurrency({ maxConcurrency: 3 }),
      await world.concurrency({ maxConcurrency: 3 }),
    ];
    const { count, work } = counter();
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
    const { count, work } = counter();
    const submit = () => slots.submit(() => rate.submit(() => work(machineTime())));
    const starts = await Promise.all(Array.from({ length: 9 }, submit));
    expect(count.most).toBe(2);
    expect(tightestWindow(starts, 3)).toBeGreaterThanOrEqual(30);
  });

  it('takes tasks from a local limiter by their priority', async () => {
    const executor = await world.concurrency();
    const local = new ConcurrencyLimiter({ maxConcurrency: 3, executor });
    const log = [];
    await Promise.all([1, 3, 2].map((priority) => local.submit(() => log.push(priority), { priority })));
    expect(log).toEqual([3, 2, 1]);
  });

  it('lets others by while the local limiter in front of it is paused', async () => {
    const other = await world.concurrency();
    const holder = await world.hold(other).started;
    const local = new ConcurrencyLimiter({ maxConcurrency: 2, executor: await world.concurrency() });
    const task = jasmine.createSpy().and.returnValue('ran');
    const waiter = local.submit(task);
    await world.whenInLine(1);
    local.pause();
    holder.finish();
    expect(await other.submit(() => task.calls.count())).toBe(0);
    local.resume();
    expect([await waiter, task.calls.count()]).toEqual(['ran', 1]);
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
