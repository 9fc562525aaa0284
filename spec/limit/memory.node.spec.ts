import { groupBy, mergeMap, NEVER, of, Subject } from 'rxjs';
import {
  ConcurrencyLimiter,
  KeyedExecutorLimiter,
  KeyedRateLimiter,
  mergeMapByKey,
} from '../../src/index.js';
import { hostTurn } from '../support/reports.js';
import { virtualTime } from '../support/virtual-time.js';
import { everyOperator } from './every-operator.js';

/** Hands `count` new objects to `use`, and tells how many of them outlive a collection. */
async function keptOf(count, use) {
  let kept = Array.from({ length: count }, () => new WeakRef({}));
  kept.forEach((reference) => use(reference.deref()));
  // The optimising compiler can hold an object for a moment.
  for (let attempt = 0; attempt < 10 && kept.length > 0; attempt++) {
    await hostTurn();
    gc();
    kept = kept.filter((reference) => reference.deref());
  }
  return kept.length;
}

async function keptByOpenStream(count, ...operators) {
  const source = new Subject();
  const subscription = source.pipe(...operators).subscribe();
  const kept = await keptOf(count, (value) => source.next(value));
  expect(subscription.closed).toBeFalse();
  subscription.unsubscribe();
  return kept;
}

describe('One-off keys', () => {
  const itself = (key) => key;

  it('are all kept by groupBy', async () => {
    expect(await keptByOpenStream(100, groupBy(itself), mergeMap(itself))).toBe(100);
  }, 60_000);

  it('are not kept by mergeMapByKey, of 100,000', async () => {
    expect(await keptByOpenStream(100_000, mergeMapByKey(itself, itself, 1))).toBe(0);
  }, 60_000);

  it('are not kept by a KeyedExecutorLimiter, of 100,000', async () => {
    const limiter = new KeyedExecutorLimiter({ maxConcurrencyPerKey: 1 });
    const kept = await keptOf(100_000, (key) => limiter.execute(key, () => key));
    expect([kept, limiter.trackedKeyCount]).toEqual([0, 0]);
  }, 60_000);

  it('are kept by a KeyedRateLimiter only for their window, of 100,000', async () => {
    const { clock, scheduler } = virtualTime();
    const limiter = new KeyedRateLimiter({ limitPerKey: 1, interval: 10, scheduler });
    const kept = await keptOf(100_000, (key) => (clock.advance(1), limiter.submit(key, () => key)));
    expect([kept, limiter.trackedKeyCount]).toEqual([10, 10]);
  }, 60_000);
});

describe('Nothing is kept', () => {
  for (const [kind, create] of Object.entries(everyOperator)) {
    it(`of the values that have passed through ${kind}`, async () => {
      expect(
        await keptByOpenStream(
          100,
          create((value) => of(value), 2),
        ),
      ).toBe(0);
    }, 60_000);
  }

  it('of cancelled waiters, while the limiter stays busy', async () => {
    const limiter = new ConcurrencyLimiter({ maxConcurrency: 1 });
    limiter.submit(() => NEVER);
    const kept = await keptOf(100, (payload) => limiter.submit(() => payload).cancel());
    expect([kept, limiter.numActive]).toEqual([0, 1]);
  }, 60_000);
});
