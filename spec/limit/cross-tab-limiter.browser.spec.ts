import fc from 'fast-check';
import { CancellationError, CrossTabLimiter, limitBy, waitFor } from '../../src/index.js';
import { useLongTimeout } from '../support/long-timeout.js';
import { hostTurn } from '../support/reports.js';
import { manualWork, record, statesOf } from './manual-work.js';

describe('CrossTabLimiter, on real Web Locks,', () => {
  useLongTimeout();

  let name, work;
  beforeEach(() => {
    name = crypto.randomUUID();
    work = manualWork();
  });
  afterEach(() => untilLocks({ held: 0, pending: 0 }));

  const limiterOf = (maxConcurrency, options?) => new CrossTabLimiter({ name, maxConcurrency, ...options });

  async function untilLocks(expected) {
    const count = (locks) => locks.filter((lock) => lock.name.includes(name)).length;
    for (;;) {
      const { held, pending } = await navigator.locks.query();
      if (count(held) === expected.held && count(pending) === expected.pending) return;
      await hostTurn();
    }
  }

  /** Waits until every slot is taken and the first waiter holds the queue's lock, which the others ask for. */
  const untilFull = (slots, waiters) => untilLocks({ held: slots + 1, pending: waiters - 1 });

  async function untilStarted(task) {
    while (!work.started.includes(task)) await hostTurn();
  }

  it('starts no task inside submit, and gives its result', async () => {
    const task = jasmine.createSpy('task').and.resolveTo('done');
    const future = limiterOf(1).submit(task);
    expect(task).not.toHaveBeenCalled();
    expect(String(future)).toContain(`queued in CrossTabLimiter "${name}"`);
    expect(await future).toBe('done');
  });

  it('shares its slots with limiters of the same name, and gives whichever is freed to the first waiter', async () => {
    const futures = ['a', 'b', 'c', 'd'].map((task) => limiterOf(2).submit(work.task(task)));
    await untilStarted('b');
    await untilFull(2, 2);
    expect(work.running()).toEqual(['a', 'b']);
    void work.finish('b');
    await untilStarted('c');
    await untilFull(2, 1);
    expect(work.running()).toEqual(['a', 'c']);
    void work.finish('a');
    await untilStarted('d');
    await Promise.all(['c', 'd'].map(work.finish));
    expect(await Promise.all(futures)).toEqual(['a', 'b', 'c', 'd']);
  });

  it('shares nothing with a limiter of another name, even one that starts with a hyphen', async () => {
    const holder = limiterOf(1).submit(work.task('holder'));
    await untilStarted('holder');
    expect(await limiterOf(1, { name: `-${name}` }).submit(() => 'free')).toBe('free');
    holder.cancel();
  });

  it('runs every task at once with a limit of Infinity', async () => {
    const tasks = ['a', 'b', 'c', 'd', 'e'];
    const futures = tasks.map((task) => limiterOf(Infinity).submit(work.task(task)));
    await untilStarted('e');
    expect(work.running()).toEqual(tasks);
    for (const future of futures) future.cancel();
  });

  for (const [cancelled, next] of [
    ['first', 'second'],
    ['second', 'first'],
  ]) {
    it(`lets the ${cancelled} waiter leave while the slot is still taken`, async () => {
      const [holder, first, second] = ['holder', 'first', 'second'].map((task) =>
        limiterOf(1).submit(work.task(task)),
      );
      const waiters = { first, second };
      await untilStarted('holder');
      await untilFull(1, 2);
      waiters[cancelled].cancel();
      expect(waiters[cancelled].state).toBe('cancelled');
      await untilFull(1, 1);
      holder.cancel();
      await untilStarted(next);
      expect(work.started).toEqual(['holder', next]);
      waiters[next].cancel();
    });
  }

  it('never starts a task that is cancelled in the turn of its submit, in any way', async () => {
    const limiter = limiterOf(1);
    const controller = new AbortController();
    const futures = [{}, {}, {}, { signal: controller.signal }, { signal: AbortSignal.abort() }].map(
      (options) => limiter.submit(work.task('cancelled'), options),
    );
    futures[0].cancel();
    futures[1].cancel(false);
    futures[2].subscribe().unsubscribe();
    controller.abort();
    expect(statesOf(futures)).toEqual(Array(5).fill('cancelled'));
    await limiter.submit(() => {});
    expect(work.started).toEqual([]);
  });

  it("aborts a cancelled task's signal, and holds its slot until its promise settles", async () => {
    const stubborn = limiterOf(1).submit(work.stubborn('stubborn'));
    await untilStarted('stubborn');
    stubborn.cancel();
    expect(work.signalOf('stubborn').reason).toBeInstanceOf(CancellationError);
    const next = limiterOf(1).submit(() => 'next');
    await untilFull(1, 1);
    expect(next.state).toBe('pending');
    await work.finish('stubborn');
    expect(await next).toBe('next');
  });

  it('holds no slot for work that is queued for one of the same name', async () => {
    let inner;
    const outer = limiterOf(1).submit(() => {
      inner = limiterOf(1).submit(() => 'inner');
      return inner.nonCancellationPropagating();
    });
    while (!inner) await hostTurn();
    outer.cancel();
    expect(await inner).toBe('inner');
  });

  it('finds a slot that was freed in silence, as by a tab that is closed', async () => {
    const release = await new Promise((held) =>
      navigator.locks.request(`rx-futures:0:${name}`, () => new Promise(held)),
    );
    const waiter = limiterOf(1).submit(() => 'ran');
    await untilFull(1, 1);
    expect(waiter.state).toBe('pending');
    release();
    expect(await waiter).toBe('ran');
  });

  it('frees the slot of a task that fails, and tells the nearest onError alone', async () => {
    const heard = [];
    const limiter = limiterOf(1, { onError: (error) => heard.push(['limiter', error]) });
    limiter.submit(() => Promise.reject('first'));
    limiter.submit(() => Promise.reject('second'), { onError: (error) => heard.push(['own', error]) });
    await limiter.submit(() => {});
    expect(heard).toEqual([
      ['limiter', 'first'],
      ['own', 'second'],
    ]);
  });

  it('holds a slot for limitBy while it is subscribed', async () => {
    const { subscription } = record(work.observable('stream').pipe(limitBy(limiterOf(1))));
    const next = limiterOf(1).submit(() => work.running());
    await untilStarted('stream');
    await untilFull(1, 1);
    subscription.unsubscribe();
    expect(await next).toEqual([]);
  });

  for (const [lock, granted] of [
    ['the queue', 0],
    ['a slot', 1],
  ]) {
    it(`fails a task with the browser's error if that refuses the lock of ${lock}`, async () => {
      const refusal = new DOMException('Storage is blocked', 'SecurityError');
      const request = navigator.locks.request.bind(navigator.locks);
      let calls = 0;
      spyOn(navigator.locks, 'request').and.callFake((...all) =>
        calls++ === granted ? Promise.reject(refusal) : request(...all),
      );
      await expectAsync(Promise.resolve(limiterOf(1).submit(work.task('refused')))).toBeRejectedWith(refusal);
      expect(await limiterOf(1).submit(() => work.started)).toEqual([]);
    });
  }

  it('keeps its limit and its order, and starts each task at most once, whatever is cancelled when', async () => {
    const plans = fc.array(fc.record({ lasts: fc.nat(2), cancels: fc.nat(20) }), {
      minLength: 6,
      maxLength: 12,
    });
    const property = fc.asyncProperty(fc.integer({ min: 1, max: 3 }), plans, async (limit, plan) => {
      const started = [];
      let running = 0;
      const futures = plan.map(({ lasts, cancels }, index) =>
        limiterOf(limit).submit(async () => {
          started.push(index);
          if (++running > limit) fail(`${running} tasks ran under a limit of ${limit}`);
          await waitFor(lasts);
          futures[cancels]?.cancel();
          running--;
        }),
      );
      await Promise.all(futures.map((future) => future.settled()));
      await untilLocks({ held: 0, pending: 0 });
      expect(statesOf(futures)).not.toContain('failed');
      expect(started).toEqual([...new Set(started)].sort((a, b) => a - b));
    });
    await fc.assert(property, { seed: 5, numRuns: 15 });
  });
});
