import { CapacityReachedError, ConcurrencyLimiter } from '../../src/index.js';
import { openTask } from './fixtures.js';

describe("Coming from Spotify's futures-extra", () => {
  let limiter, work, running;
  beforeEach(() => {
    limiter = new ConcurrencyLimiter({ maxConcurrency: 1, maxQueueSize: 1 });
    work = openTask();
    running = limiter.submit(work.task);
  });
  afterEach(() => {
    running.cancel();
    expect(counters()).toEqual({ active: [0, 1], queued: [0, 1] });
  });

  const counters = () => ({
    active: [limiter.numActive, limiter.remainingActiveCapacity],
    queued: [limiter.numQueued, limiter.remainingQueueCapacity],
  });

  it('create is the constructor, add is submit, and the four counters are properties', () => {
    expect(counters()).toEqual({ active: [1, 0], queued: [0, 1] });
    const waiting = limiter.submit(() => 'second');
    expect(counters()).toEqual({ active: [1, 0], queued: [1, 0] });
    work.finish('first');
    expect([running.resultNow(), waiting.resultNow()]).toEqual(['first', 'second']);
  });

  it('a full queue gives a future that has failed with CapacityReachedError', () => {
    limiter.submit(() => {});
    expect(limiter.submit(() => {}).exceptionNow()).toBeInstanceOf(CapacityReachedError);
  });

  it('a cancelled waiter leaves the queue at once, and never runs', () => {
    limiter.submit(work.task).cancel();
    expect(counters().queued).toEqual([0, 1]);
    work.finish();
    expect(work.signals).toHaveSize(1);
  });
});
