import {
  allAsList,
  ConcurrencyLimiter,
  FutureCache,
  FutureTimeoutError,
  SettableFuture,
  submit,
} from '../../src/index.js';
import { deferred, only, throwing } from '../future/fixtures.js';
import { hostTurn, takeReports } from '../support/reports.js';
import { virtualTime } from '../support/virtual-time.js';
import { ignore, manualService, stubbornService } from './service.js';

const boom = new Error('boom');

describe('FutureCache', () => {
  let clock, scheduler, calls, task, cache;
  const create = (options = {}) =>
    (cache = new FutureCache((_, context) => task(context), { scheduler, ...options }));
  const load = (key) => (cache.get(key), calls.at(-1).succeed(key));
  /** Those of `keys` that have a value. Asking counts as a use. */
  const kept = (keys) => [...keys].filter((key) => !cache.get(key).cancel()).join('');
  beforeEach(() => {
    ({ clock, scheduler } = virtualTime());
    ({ calls, task } = manualService());
    create();
  });

  for (const interrupts of [true, false]) {
    it(`gives no order to what a load shares with others, when its last caller does cancel(${interrupts})`, () => {
      const [owned, awaited] = [new SettableFuture(), submit(task)];
      awaited.subscribe();
      for (const load of [() => owned, () => awaited.map(String), () => allAsList([owned, awaited])]) {
        new FutureCache(load).get('a').cancel(interrupts);
      }
      expect([owned.state, awaited.state]).toEqual(['pending', 'pending']);
    });
  }
  afterEach(() => expect(scheduler.pending).withContext('timers').toBe(0));

  it('loads a key once for all its callers, and then answers at once', () => {
    const futures = [cache.get('a'), cache.get('a'), cache.get('b')];
    expect([calls.length, cache.size]).toEqual([2, 2]);
    calls[0].succeed(undefined);
    expect([...futures, cache.get('a')].map(({ state }) => state)).toEqual([
      'succeeded',
      'succeeded',
      'pending',
      'succeeded',
    ]);
    expect([calls.length, cache.size]).toEqual([2, 2]);
  });

  it('gives the load its key', () => expect(new FutureCache((key) => key * 2).get(4).resultNow()).toBe(8));

  for (const [how, leave] of Object.entries({
    'cancel()': (future) => future.cancel(),
    'a loss of interest': (future) => future.subscribe().unsubscribe(),
    'a timeout': (future) => (
      future.withTimeout(5, { scheduler }).recover(FutureTimeoutError, ignore),
      clock.advance(5)
    ),
  })) {
    it(`ends only the caller that leaves by ${how}, even the first`, () => {
      const [first, second] = [cache.get('a'), cache.get('a')];
      leave(first);
      calls[0].succeed('value');
      expect([first.state, second.resultNow(), calls[0].signal.aborted]).toEqual([
        'cancelled',
        'value',
        false,
      ]);
    });

    it(`aborts and forgets the load when the last caller leaves by ${how}`, () => {
      [cache.get('a'), cache.get('a')].forEach(leave);
      expect([calls[0].signal.aborted, cache.size]).toEqual([true, 0]);
    });

    it(`goes on loading after ${how}, with keepAlive`, () => {
      leave(create({ keepAlive: true }).get('a'));
      calls[0].succeed('value');
      expect([cache.get('a').resultNow(), calls[0].signal.aborted]).toEqual(['value', false]);
    });
  }

  it('lets nobody join a load that is being cancelled', () => {
    const first = cache.get('a');
    const later = [];
    calls[0].signal.addEventListener('abort', () => later.push(cache.get('a')));
    first.addListener(() => later.push(cache.get('a')));
    first.cancel();
    calls[1].succeed('value');
    expect([...later, cache.get('a')].map((future) => future.resultNow())).toEqual([
      'value',
      'value',
      'value',
    ]);
  });

  describe('when a caller comes while the queue of its executor is being cancelled,', () => {
    let limiter, early, late;
    beforeEach(() => {
      create({ executor: (limiter = new ConcurrencyLimiter({ maxConcurrency: 1 })) });
      limiter.pause();
      cache.get('a').addListener(() => (late = cache.get('b')));
      early = cache.get('b');
      limiter.cancelQueued();
      limiter.resume();
    });

    it('gives it a new load', () => {
      calls[0].succeed('value');
      expect([early.state, late.resultNow(), calls.length]).toEqual(['cancelled', 'value', 1]);
    });

    it('aborts that load when it leaves', () => {
      late.cancel();
      expect([calls[0].signal.aborted, cache.size]).toEqual([true, 0]);
    });
  });

  it('cancels a caller with its load, though it came during some earlier cancellation', () => {
    const limiter = new ConcurrencyLimiter({ maxConcurrency: 1 });
    create({ executor: limiter });
    limiter.pause();
    const [other] = [cache.get('a'), cache.get('b')];
    let late;
    other.addListener(() => (late = cache.get('b')));
    other.cancel();
    limiter.cancelQueued();
    expect([late.state, cache.size]).toEqual(['cancelled', 0]);
  });

  it('keeps no failure, so callers that retry at once share a new load', () => {
    const futures = [1, 2].map(() => cache.get('a').recoverWith(() => cache.get('a')));
    calls[0].fail(boom);
    calls[1].succeed('value');
    expect([calls.length, ...futures.map((future) => future.resultNow())]).toEqual([2, 'value', 'value']);
  });

  it('fails the caller of a load that throws', () => {
    cache = new FutureCache(throwing(boom));
    expect([cache.get('a').exceptionNow(), cache.size]).toEqual([boom, 0]);
  });

  it('suppresses the failure of a load that all have left', async () => {
    create({ keepAlive: true }).get('a').cancel();
    calls[0].fail(boom);
    expect(await takeReports()).toEqual(only({ suppressed: [boom] }));
  });

  for (const method of ['invalidate', 'invalidateAll']) {
    it(`gives a load that straddles ${method} to its callers, and neither keeps nor shares it`, () => {
      const before = cache.get('a');
      cache[method]('a');
      const after = cache.get('a');
      calls[1].succeed('fresh');
      calls[0].succeed('stale');
      expect([before, after, cache.get('a')].map((future) => future.resultNow())).toEqual([
        'stale',
        'fresh',
        'fresh',
      ]);
      cache[method]('a');
      expect(cache.size).toBe(0);
    });
  }

  it('keeps what was set in place of a pending load', () => {
    const before = cache.get('a');
    cache.set('a', 'set');
    calls[0].succeed('stale');
    expect([before.resultNow(), cache.get('a').resultNow(), cache.size]).toEqual(['stale', 'set', 1]);
  });

  it('counts keepFor from success, and not from use', () => {
    create({ keepFor: 100 }).get('a');
    clock.advance(500);
    calls[0].succeed('value');
    clock.advance(99);
    expect([kept('a'), scheduler.pending]).toEqual(['a', 0]);
    clock.advance(1);
    expect([cache.size, kept('a')]).toEqual([0, '']);
  });

  it('counts keepFor anew from set', () => {
    create({ keepFor: 100 });
    [...'ab'].forEach(load);
    clock.advance(50);
    cache.set('a', 'set');
    clock.advance(50);
    expect(kept('ab')).toBe('a');
  });

  it('shares only what is in flight with a keepFor of 0', () => {
    create({ keepFor: 0 }).get('a');
    load('a');
    cache.set('b', 'set');
    expect([calls.length, cache.size]).toEqual([1, 0]);
  });

  it('evicts the least recently used value, and no pending load', () => {
    const pending = create({ maxSize: 2 }).get('p');
    [...'ab'].forEach(load);
    cache.get('a');
    load('c');
    expect([kept('bac'), cache.size]).toEqual(['ac', 3]);
    calls[0].succeed('p');
    expect([pending.resultNow(), kept('acp')]).toEqual(['p', 'cp']);
  });

  it('keeps 1000 values by default', () => {
    for (let key = 0; key < 1010; key++) cache.set(key, key);
    expect(cache.size).toBe(1000);
  });

  it('takes a load out of the queue of its executor when the last caller leaves', () => {
    const executor = new ConcurrencyLimiter({ maxConcurrency: 1 });
    create({ executor }).get('a');
    const futures = [cache.get('b'), cache.get('b')];
    expect(executor.numQueued).toBe(1);
    futures.forEach((future) => future.cancel());
    expect([executor.numQueued, cache.size]).toEqual([0, 1]);
  });

  for (const [whose, options, callers] of [
    ['it keeps', {}, 1],
    ['another caller got', { keepFor: 0 }, 2],
  ]) {
    it(`lets no cancelled step abort the signal of a value that ${whose}`, () => {
      create(options);
      const steps = Array.from({ length: callers }, () => cache.get('a').map(() => deferred().promise));
      calls[0].succeed('response');
      steps[0].cancel();
      expect(calls[0].signal.aborted).toBeFalse();
    });
  }

  it("holds no slot of a caller that left for a load which is not that caller's", async () => {
    ({ calls, task } = stubbornService());
    const limiter = new ConcurrencyLimiter({ maxConcurrency: 1 });
    const first = cache.get('a');
    limiter.submit(() => cache.get('a')).cancel();
    expect(limiter.numActive).toBe(0);
    const last = limiter.submit(() => cache.get('a'));
    first.cancel();
    last.cancel();
    expect(limiter.numActive).withContext('the last caller aborted it').toBe(1);
    calls[0].resolve('late');
    await hostTurn();
    expect([limiter.numActive, cache.size]).toEqual([0, 0]);
  });
});
