import { setTimeout as sleep } from 'node:timers/promises';
import { CapacityReachedError, FutureTimeoutError, RejectedExecutionError } from '../../src/index.js';
import { ALL_SETUPS, describeOn, errorOf } from './support/world.js';

describeOn(ALL_SETUPS, 'RedisConcurrencyLimiter', (world) => {
  it('gives each result, and each error as it was thrown', async () => {
    const heard = [];
    const limiter = await world.concurrency({ onError: (error) => heard.push(error) });
    expect(await limiter.submit(async () => 7)).toBe(7);
    expect(await errorOf(limiter.submit(() => Promise.reject('no')))).toBe('no');
    expect(heard).toEqual(['no']);
    await world.expectFullLimit(limiter, 1);
  });

  it('shares its slots with limiters of the same name', async () => {
    const [a, b] = [
      await world.concurrency({ maxConcurrency: 3 }),
      await world.concurrency({ maxConcurrency: 3 }),
    ];
    const first = await world.hold(a).started;
    await world.expectFullLimit(b, 2);
    first.finish();
    await world.expectFullLimit(b, 3);
  });

  it('serves processes in order of arrival, and a backlog one turn at a time', async () => {
    const holder = await world.hold(await world.concurrency()).started;
    const log = [];
    const futures = [];
    for (const [index, [name, count]] of Object.entries({ a: 3, b: 1, c: 2 }).entries()) {
      const limiter = await world.concurrency();
      for (let task = 1; task <= count; task++) futures.push(limiter.submit(() => log.push(name + task)));
      await world.whenInLine(index + 1);
    }
    holder.finish();
    await Promise.all(futures);
    expect(log).toEqual(['a1', 'b1', 'c1', 'a2', 'c2', 'a3']);
  });

  it('wakes a waiter by a message, on which it starts without asking', async () => {
    const holder = await world.hold(await world.concurrency()).started;
    const client = await world.client();
    const waiter = (await world.concurrency({ client })).submit(() => 'ran', { queueTimeout: 20_000 });
    await world.whenSubscribed(1);
    // From here on, nothing that it asks is sent.
    const method = world.library === 'ioredis' ? 'evalsha' : 'evalSha';
    const commands = ['eval', method].map((name) =>
      spyOn(client, name).and.returnValue(new Promise(() => {})),
    );
    holder.finish();
    expect(await waiter).toBe('ran');
    for (const command of commands) command.and.callThrough();
  });

  it('holds a slot until the work of a cancelled task has really ended', async () => {
    const holder = await world.hold(await world.concurrency()).started;
    const waiter = world.hold(await world.concurrency());
    await world.whenInLine(1);
    holder.future.cancel();
    await sleep(50);
    expect([holder.signal.aborted, waiter.startedAt]).toEqual([true, undefined]);
    holder.finish();
    await waiter.started;
  });

  it('takes a waiter out of the line on a cancel, a signal or a queueTimeout', async () => {
    await world.hold(await world.concurrency()).started;
    const limiter = await world.concurrency();
    const task = jasmine.createSpy();
    const controller = new AbortController();
    const [cancelled, aborted] = [limiter.submit(task), limiter.submit(task, { signal: controller.signal })];
    await world.whenInLine(1);
    cancelled.cancel();
    controller.abort();
    expect(await errorOf(limiter.submit(task, { queueTimeout: 20 }))).toBeInstanceOf(FutureTimeoutError);
    await world.whenInLine(0);
    expect([aborted.isCancelled(), task.calls.count()]).toEqual([true, 0]);
  });

  it('counts a timeout from the start of the task', async () => {
    const limiter = await world.concurrency();
    const holder = await world.hold(limiter).started;
    const slow = world.hold(limiter, { timeout: 10 });
    const failure = errorOf(slow.future);
    await sleep(30);
    expect(slow.future.isDone()).toBeFalse();
    holder.finish();
    expect(await failure).toBeInstanceOf(FutureTimeoutError);
    expect(slow.signal.aborted).toBeTrue();
  });

  it('counts against maxQueueSize only the tasks for which Redis has no slot', async () => {
    await world.hold(await world.concurrency({ maxConcurrency: 3 })).started;
    const limiter = await world.concurrency({ maxConcurrency: 3, maxQueueSize: 1 });
    const tasks = Array.from({ length: 5 }, () => world.hold(limiter));
    expect(tasks.map(({ future }) => future.isDone())).toEqual([false, false, false, false, true]);
    for (const error of await Promise.all(tasks.slice(3).map(({ future }) => errorOf(future)))) {
      expect(error).toBeInstanceOf(CapacityReachedError);
    }
    expect(String(limiter)).toBe('RedisConcurrencyLimiter "x"[2 of 3 active here, 1 queued]');
  });

  it('runs a task only if a slot is free, with a maxQueueSize of 0', async () => {
    const limiter = await world.concurrency({ maxQueueSize: 0 });
    expect(await limiter.submit(() => 'ran')).toBe('ran');
    await world.hold(await world.concurrency()).started;
    expect(await errorOf(limiter.submit(() => 'ran'))).toBeInstanceOf(CapacityReachedError);
    await world.whenInLine(0);
  });

  it('starts a task only while fewer run than its own process allows', async () => {
    const [narrow, wide] = [await world.concurrency(), await world.concurrency({ maxConcurrency: 2 })];
    const holder = await world.hold(wide).started;
    const [first, second] = [world.hold(narrow), await world.whenInLine(1).then(() => world.hold(wide))];
    await world.whenInLine(2);
    expect([first.startedAt, second.startedAt]).toEqual([undefined, undefined]);
    holder.finish();
    await Promise.all([first.started, second.started]);
  });

  it('takes Infinity as its limit', async () => {
    const limiter = await world.concurrency({ maxConcurrency: Infinity });
    await Promise.all(Array.from({ length: 500 }, () => world.hold(limiter).started));
    expect((await world.state()).held).toBe(500);
  });

  it('keeps any two names apart', async () => {
    const names = ['', ' ', 'x', 'X', '{', '}', '{}', 'a}b', 'a}c', 'x}:window', '%007d', '*', '\r\n', '\0'];
    names.push('é', '😀', '\ud800', '\ud801', "'); error('", 'long'.repeat(1000));
    const client = await world.client();
    for (const name of names) {
      await world.hold(await world.concurrency({ client, name })).started;
      await world.hold(await world.rate({ client, name, interval: { minutes: 1 } })).started;
    }
    const isState = (key) => key.startsWith(`${world.keyPrefix}rx-futures:v1:{concurrency:`);
    expect((await world.redis.keys()).filter(isState).length).toBe(names.length);
  });

  it('on close cancels what waits, refuses more, waits for what runs, and leaves only the client', async () => {
    const client = await world.client();
    const limiter = await world.concurrency({ client });
    const [running, waiting] = [world.hold(limiter), world.hold(limiter)];
    await world.whenSubscribed(1);
    const closed = limiter.close();
    expect(waiting.future.isCancelled()).toBeTrue();
    const refusal = await errorOf(limiter.submit(() => 1));
    expect(refusal).toEqual(new RejectedExecutionError('RedisConcurrencyLimiter "x" is closed'));
    await world.whenInLine(0);
    await expectAsync(closed).toBePending();
    running.finish('whole');
    await Promise.all([closed, limiter.close()]);
    expect(await running.future).toBe('whole');
    expect(await world.redis.keys()).toEqual([]);
    await world.whenSubscribed(0);
    expect(await client.get('anything')).toBeNull();
  });
});
