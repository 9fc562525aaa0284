import { setTimeout as sleep } from 'node:timers/promises';
import { machineTime, until } from './support/until.js';
import { describeOn, LEASE, SETUPS } from './support/world.js';

describeOn(SETUPS, 'Ten idle waiters', (world) => {
  it('send fewer than ten commands a second in all, for a concurrency and a rate together', async () => {
    const rate = { interval: { hours: 1 } };
    await world.hold(await world.concurrency()).started;
    await world.hold(await world.rate(rate)).started;
    for (let waiter = 0; waiter < 10; waiter++) {
      world.hold(await world.concurrency());
      world.hold(await world.rate(rate));
    }
    await world.whenSubscribed(20);
    await sleep(1500);
    const start = machineTime();
    const commands = await world.redis.commandsDuring(() => sleep(6000));
    const perSecond = commands / ((machineTime() - start) / 1000);
    world.print(`ten idle waiters of each kind sent ${perSecond.toFixed(1)} commands a second`);
    expect(commands).toBeGreaterThan(0);
    expect(perSecond).toBeLessThan(10);
  });
});

describeOn(SETUPS, 'What a limiter leaves in Redis', (world) => {
  const key = (name) => `${world.keyPrefix}rx-futures:v1:${name}`;

  it('does not grow with 100,000 waiting tasks', async () => {
    const limiter = await world.concurrency();
    await world.hold(limiter).started;
    const sizeWith = async (waiting) => {
      const stored = () => world.redis.onKey('HVALS', key('{concurrency:x}'));
      await until(async () => (await stored()).join().includes(`"wanted":${waiting + 1}`));
      expect(await world.redis.keys()).toEqual([key('{concurrency:x}')]);
      return { text: (await stored()).join().length, memory: await world.redis.memoryOfKeys() };
    };
    limiter.submit(() => {});
    const small = await sizeWith(1);
    for (let task = 1; task < 100_000; task++) limiter.submit(() => {});
    const large = await sizeWith(100_000);
    world.print(`Redis held ${small.memory} bytes for 1 waiting task, and ${large.memory} for 100,000`);
    expect(large.text - small.text).toBeLessThan(10);
    // The longer number may take the allocator's next size.
    expect(large.memory - small.memory).toBeLessThanOrEqual(64);
    limiter.close();
  });

  it('expires after its last process is killed', async () => {
    const peer = world.peer('hold', { maxConcurrency: 1, lease: LEASE });
    await peer.event('started');
    await peer.kill();
    await expectAsync(until(async () => (await world.redis.keys()).length === 0)).toBeResolved();
  });

  it('does not keep a process alive after close', async () => {
    await world.hold(await world.concurrency()).started;
    await (await world.rate()).pause({ hours: 1 });
    const peers = [world.peer('wait', { maxConcurrency: 1 }), world.peer('wait', { limit: 1, interval: 1 })];
    await world.whenSubscribed(2);
    for (const peer of peers) peer.order();
    expect(await Promise.all(peers.map((peer) => peer.exited))).toEqual([0, 0]);
    expect([(await world.state()).line, (await world.state('rate')).held]).toEqual([{}, 0]);
  });

  // Other releases read and write the same keys. A change that fails this needs a new version in the prefix.
  it('has the layout of version 1', async () => {
    const name = 'a b/é';
    const [concurrency, rate] = [
      await world.concurrency({ name }),
      await world.rate({ name, interval: 60_000 }),
    ];
    for (const limiter of [concurrency, concurrency, rate, rate]) world.hold(limiter);
    await world.whenSubscribed(2);
    await rate.pause(60_000);
    const [slots, starts] = ['concurrency', 'rate'].map((kind) => key(`{${kind}:a%0020b%002f%00e9}`));
    await until(async () => (await world.redis.keys()).length === 4);
    expect(await world.redis.keys()).toEqual([slots, starts, `${starts}:pauses`, `${starts}:window`]);
    for (const each of await world.redis.keys())
      expect(await world.redis.onKey('PTTL', each)).toBeGreaterThan(0);

    const shared = JSON.parse(await world.redis.onKey('HGET', slots, 'shared'));
    const [id] = shared.line;
    const [moment, count] = [jasmine.any(Number), jasmine.any(Number)];
    expect(shared).toEqual({ held: 1, line: [id], sweepAt: moment, keepUntil: moment });
    expect(JSON.parse(await world.redis.onKey('HGET', slots, id))).toEqual({
      ...{ since: moment, expiresAt: moment, dueAt: moment, sequence: count, limit: 1, grace: count },
      ...{ wanted: 2, granted: 1, told: 1, returned: 0, started: 0 },
    });
    const channels = (await world.redis.onEach('PUBSUB', 'CHANNELS')).flat();
    expect(channels).toContain(`rx-futures:v1:wake:${id.split('.')[0]}`);
  });
});
