import { setTimeout as sleep } from 'node:timers/promises';
import { RejectedExecutionError } from '../../src/index.js';
import { LeaseLostError } from '../../src/redis/index.js';
import { until } from './support/until.js';
import { describeOn, errorOf, LEASE, SETUPS, SLACK } from './support/world.js';

const options = { maxConcurrency: 1, lease: LEASE };

describeOn(SETUPS, 'A shared concurrency', (world) => {
  it('frees the slot of a killed holder within one lease', async () => {
    const peer = world.peer('hold', options);
    await peer.event('started');
    // Its own lease is long, so it is not a renewal that finds the slot free.
    const limiter = await world.concurrency();
    const waiter = limiter.submit(() => {});
    await world.whenInLine(1);
    await peer.kill();
    const wait = await world.timeUntil(waiter);
    world.print(`a killed holder's slot was free after ${wait.toFixed()} ms of a lease of ${LEASE}`);
    expect(wait).toBeLessThan(LEASE + SLACK);
    await world.expectFullLimit(limiter, 1);
  });

  it('frees the place of a killed waiter within one lease', async () => {
    const limiter = await world.concurrency();
    const holder = await world.hold(limiter).started;
    const peer = world.peer('hold', options);
    await world.whenInLine(1);
    const waiter = limiter.submit(() => {});
    await world.whenInLine(2);
    await peer.kill();
    holder.finish();
    const wait = await world.timeUntil(waiter);
    world.print(`a killed waiter's place was free after ${wait.toFixed()} ms of a lease of ${LEASE}`);
    expect(wait).toBeLessThan(LEASE + SLACK);
    await world.expectFullLimit(limiter, 1);
  });

  it('aborts the task of a holder that was stopped past its lease, when it wakes', async () => {
    const peer = world.peer('hold', options);
    await peer.event('started');
    peer.signal('SIGSTOP');
    const limiter = await world.concurrency();
    const successor = await world.hold(limiter).started;
    peer.signal('SIGCONT');
    expect((await peer.event('aborted')).name).toBe('LeaseLostError');
    expect((await peer.event('failed')).name).toBe('LeaseLostError');
    expect(await peer.exited).toBe(0);
    expect((await world.state()).held).toBe(1);
    successor.finish();
    await world.expectFullLimit(limiter, 1);
  });

  it('keeps the slot of work that runs for many leases, cancelled or not', async () => {
    const wide = { ...options, maxConcurrency: 2 };
    const [limiter, other] = [await world.concurrency(wide), await world.concurrency(wide)];
    const [running, cancelled] = await Promise.all([
      world.hold(limiter).started,
      world.hold(limiter).started,
    ]);
    cancelled.future.cancel();
    const waiter = world.hold(other);
    await sleep(3.2 * LEASE);
    expect([running.signal.aborted, waiter.startedAt]).toEqual([false, undefined]);
    for (const { finish } of [running, cancelled, waiter]) finish('whole');
    expect(await running.future).toBe('whole');
    await world.expectFullLimit(other, 2);
  });

  for (const [what, pattern] of Object.entries({
    'the first request': /"running":0,"waiting":3/,
    'a release': /"running":1,"waiting":1/,
    'the leaving': /"running":0,"waiting":0/,
  })) {
    it(`counts once when the connection is cut between ${what} and its reply`, async () => {
      const link = await world.link();
      const limiter = await world.concurrency({ link, maxConcurrency: 2 });
      await limiter.submit(() => {});
      await until(async () => (await world.redis.keys()).length === 0);
      link.cutReplyTo(pattern);
      const tasks = [world.hold(limiter), world.hold(limiter), world.hold(limiter)];
      await tasks[1].started;
      expect([(await world.state()).held, tasks[2].startedAt]).toEqual([2, undefined]);
      tasks[0].finish();
      await tasks[2].started;
      expect((await world.state()).held).toBe(2);
      for (const { finish } of tasks) finish();
      await until(() => link.numCut === 1);
      await world.expectFullLimit(await world.concurrency({ maxConcurrency: 2 }), 2);
    });
  }

  it('aborts its holders and serves its waiters when Redis restarts', async () => {
    const patient = { lease: 9000 };
    const limiter = await world.concurrency(patient);
    const holder = await world.hold(limiter).started;
    const failure = errorOf(holder.future);
    const waiter = (await world.concurrency()).submit(() => 'ran');
    await world.whenInLine(1);
    await world.redis.restart();
    expect(await failure).toBeInstanceOf(LeaseLostError);
    expect(holder.signal.reason).toBe(await failure);
    holder.finish();
    expect(await waiter).toBe('ran');
    await world.expectFullLimit(limiter, 1);
  });

  it('aborts work that a gentle cancel had let run on, when its lease is lost', async () => {
    const holder = await world.hold(await world.concurrency(options)).started;
    holder.future.cancel(false);
    expect(holder.signal.aborted).toBeFalse();
    await world.redis.onEach('FLUSHALL');
    await until(() => holder.signal.aborted);
  });

  it('goes on when Redis forgets its scripts', async () => {
    const limiter = await world.concurrency();
    const holder = await world.hold(limiter).started;
    const waiter = (await world.concurrency()).submit(() => 'ran');
    await world.whenSubscribed(1);
    await world.redis.onEach('SCRIPT', 'FLUSH');
    holder.finish('whole');
    expect([await holder.future, await waiter]).toEqual(['whole', 'ran']);
    await world.expectFullLimit(limiter, 1);
  });

  it('fails closed while Redis is away for longer than a lease', async () => {
    const link = await world.link();
    const limiter = await world.concurrency({ ...options, link });
    const holder = await world.hold(limiter).started;
    const task = jasmine.createSpy();
    const failures = Promise.all([errorOf(holder.future), errorOf(limiter.submit(task))]);
    await world.whenInLine(1);
    const successor = world.hold(await world.concurrency());
    await world.whenInLine(2);
    link.goDown();
    const [lost, refused] = await failures;
    await successor.started;

    expect(lost).toBeInstanceOf(LeaseLostError);
    expect(holder.abortedAt).toBeLessThan(successor.startedAt);
    expect(refused).toBeInstanceOf(RejectedExecutionError);
    expect(refused.cause).toBeInstanceOf(Error);
    expect(task).not.toHaveBeenCalled();
    holder.finish();
    successor.finish();
    link.comeUp();
    await world.expectFullLimit(limiter, 1);
  });

  it('rides out an absence that is shorter than a lease', async () => {
    const link = await world.link();
    const limiter = await world.concurrency({ link });
    const holder = await world.hold(limiter).started;
    link.goDown();
    const waiter = limiter.submit(() => 'ran');
    holder.finish('whole');
    await sleep(200);
    expect(waiter.isDone()).toBeFalse();
    link.comeUp();
    expect([await holder.future, await waiter]).toEqual(['whole', 'ran']);
  });

  for (const hasBacklog of [false, true]) {
    it(`gives back a grant that a cancel has crossed${hasBacklog ? ', while it holds another' : ''}`, async () => {
      const wide = { maxConcurrency: hasBacklog ? 2 : 1 };
      const link = await world.link();
      const [limiter, other] = [await world.concurrency({ ...wide, link }), await world.concurrency(wide)];
      const kept = hasBacklog && (await world.hold(limiter).started);
      const holder = await world.hold(other).started;
      const crossed = world.hold(limiter);
      await world.whenSubscribed(1);
      link.holdReplies();
      holder.finish();
      await world.whenInLine(0);
      crossed.future.cancel();
      link.letThrough();
      expect(await world.timeUntil(other.submit(() => {}))).toBeLessThan(2 * SLACK);
      expect(crossed.startedAt).toBeUndefined();
      if (kept) kept.finish();
      await world.expectFullLimit(other, wide.maxConcurrency);
    });
  }

  it('finds its grant by the poll when the message is lost', async () => {
    const link = await world.link();
    link.losesMessages = true;
    const holder = await world.hold(await world.concurrency()).started;
    const waiter = (await world.concurrency({ ...options, link })).submit(() => 'ran');
    await world.whenSubscribed(1);
    holder.finish();
    expect(await waiter).toBe('ran');
    await until(() => link.numLost === 1);
  });
});
