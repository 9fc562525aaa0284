import fc from 'fast-check';
import { NEVER, of, range } from 'rxjs';
import { CapacityReachedError, mergeMapLimited, RateLimiter } from '../../src/index.js';
import { marbles, virtualTime } from '../support/virtual-time.js';

describe('RateLimiter', () => {
  let clock, scheduler, starts, limiter;
  const create = (options?) => {
    ({ clock, scheduler } = virtualTime());
    starts = [];
    limiter = new RateLimiter({ limit: 2, interval: 100, scheduler, ...options });
  };
  const submitMany = (count, options?) =>
    Array.from({ length: count }, () => limiter.submit(() => starts.push(clock.monotonic()), options));

  beforeEach(() => create());
  afterEach(() => expect(scheduler.pending).toBe(0));

  it('starts a burst up to the limit inside submit, and the rest a window later each', () => {
    submitMany(5);
    expect(starts).toEqual([0, 0]);
    clock.advance(1000);
    expect(starts).toEqual([0, 0, 100, 100, 200]);
  });

  it('slides its window, so there is no double burst at a boundary', () => {
    submitMany(1);
    clock.advance(90);
    submitMany(4);
    clock.advance(1000);
    expect(starts).toEqual([0, 90, 100, 190, 200]);
  });

  it('saves up no rate while idle, and holds no timer then', () => {
    submitMany(2);
    expect(scheduler.pending).toBe(0);
    clock.advance(1000);
    submitMany(3);
    clock.advance(100);
    expect(starts).toEqual([0, 0, 1000, 1000, 1100]);
  });

  it('counts starts, however long the tasks run and however they end', () => {
    limiter.submit(() => NEVER);
    limiter.submit(() => NEVER).cancel();
    submitMany(2);
    clock.advance(100);
    expect(starts).toEqual([100, 100]);
  });

  it('spends none of the rate on aborted waiters, and drops its timer with the last', () => {
    const controller = new AbortController();
    submitMany(2);
    submitMany(10, { signal: controller.signal });
    controller.abort();
    expect(scheduler.pending).toBe(0);
    submitMany(2);
    clock.advance(1000);
    expect(starts).toEqual([0, 0, 100, 100]);
  });

  it('does not catch up after a stall, nor let a newcomer pass those who wait', () => {
    submitMany(5);
    clock.stall(500);
    const newcomer = limiter.submit(() => clock.monotonic());
    clock.advance(1000);
    expect([starts, newcomer.resultNow()]).toEqual([[0, 0, 500, 500, 600], 600]);
  });

  it('takes no notice of the wall clock', () => {
    submitMany(2);
    clock.sleep({ hours: 1 });
    submitMany(1);
    clock.setWallTime(new Date(-1e9));
    clock.advance(100);
    expect(starts).toEqual([0, 0, 100]);
  });

  for (const maxQueueSize of [0, 2]) {
    it(`refuses what a queue of ${maxQueueSize} cannot hold, at no cost to the rate`, () => {
      create({ maxQueueSize });
      expect(
        submitMany(3 + maxQueueSize)
          .at(-1)
          .exceptionNow(),
      ).toBeInstanceOf(CapacityReachedError);
      clock.advance(100);
      submitMany(2 - maxQueueSize);
      expect(starts).toEqual([0, 0, 100, 100]);
    });
  }

  it('holds nothing back when the limit is Infinity', () => {
    create({ limit: Infinity });
    submitMany(3);
    expect(starts).toEqual([0, 0, 0]);
  });

  it('never renews the rate when the interval is Infinity', () => {
    create({ interval: Infinity });
    const last = submitMany(3)[2];
    clock.advance({ weeks: 1000 });
    expect([starts, last.cancel()]).toEqual([[0, 0], true]);
  });

  it('names itself and counts those who wait', () => {
    create({ name: 'search', interval: { seconds: 1 } });
    submitMany(3);
    expect(String(limiter)).toBe('RateLimiter "search"[1 queued]');
    clock.advance(1000);
  });

  it('paces a stream on the default scheduler', () => {
    marbles(({ expectObservable }) => {
      const rate = new RateLimiter({ limit: 1, interval: 3 });
      const paced = range(0, 3).pipe(mergeMapLimited((value) => of('abc'[value]), rate));
      expectObservable(paced).toBe('a--b--(c|)');
    });
  });

  it('starts each task at the first moment that the window allows', () => {
    const gaps = fc.array(fc.nat(60), { maxLength: 40, size: 'max' });
    const property = fc.property(fc.integer({ min: 1, max: 5 }), gaps, (limit, pauses) => {
      create({ limit });
      const expected = [];
      for (const pause of pauses) {
        clock.advance(pause);
        expected.push(Math.max(clock.monotonic(), (expected.at(-limit) ?? -Infinity) + 100));
        submitMany(1);
      }
      clock.advance(5000);
      return starts.join() === expected.join();
    });
    expect(() => fc.assert(property, { seed: 4, numRuns: 300 })).not.toThrow();
  }, 60_000);
});
