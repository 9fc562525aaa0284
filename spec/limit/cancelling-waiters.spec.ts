import { allAsList, CancellationError, ConcurrencyLimiter } from '../../src/index.js';
import { virtualTime } from '../support/virtual-time.js';
import { countsOf, manualWork, statesOf } from './manual-work.js';

describe('Cancelling tasks that wait for a slot', () => {
  let work, limiter;
  const submitAll = (names, options?) => [...names].map((name) => limiter.submit(work.task(name), options));

  beforeEach(() => {
    work = manualWork();
    limiter = new ConcurrencyLimiter({ maxConcurrency: 1, maxQueueSize: 3 });
  });

  it('leaves no promise pending when the queue is cleared, and lets running work go on', async () => {
    const [running, ...waiting] = [...submitAll('abc'), ...submitAll('d', { priority: 1 })];
    const promises = waiting.map((future) => future.then());
    limiter.cancelQueued();
    expect(countsOf(limiter)).toEqual([1, 0]);
    await Promise.all(
      promises.map((promise) => expectAsync(promise).toBeRejectedWithError(CancellationError)),
    );
    work.finish('a');
    expect([running.resultNow(), work.started]).toEqual(['a', ['a']]);
  });

  it('spares a task that a listener submits while the queue is being cleared', () => {
    submitAll('abc')[1].addListener(() => submitAll('z'));
    limiter.cancelQueued();
    work.finish('a');
    expect(work.started).toEqual(['a', 'z']);
  });

  it('starts none of the cleared tasks when a listener frees a slot meanwhile', () => {
    const futures = submitAll('abc');
    futures[1].addListener(() => work.finish('a'));
    limiter.cancelQueued();
    expect([statesOf(futures), work.started]).toEqual([['succeeded', 'cancelled', 'cancelled'], ['a']]);
  });

  for (const name of 'bcd') {
    it(`gives up the place of an aborted waiter at once (${name} of b, c and d)`, () => {
      const controller = new AbortController();
      for (const each of 'abcd') submitAll(each, each === name ? { signal: controller.signal } : {});
      controller.abort();
      expect([limiter.numQueued, limiter.remainingQueueCapacity]).toEqual([2, 1]);
      submitAll('e');
      while (limiter.numActive > 0) work.finish(work.running()[0]);
      expect(work.started.join('')).toBe('abcde'.replace(name, ''));
    });
  }

  it('has updated the counts by the time its listeners run', () => {
    let counts;
    const [, waiting] = submitAll('ab');
    waiting.addListener(() => (counts = countsOf(limiter)));
    waiting.cancel(false);
    expect(counts).toEqual([1, 0]);
  });

  it('starts no waiter that the same cancellation is about to reach', () => {
    const batch = allAsList(submitAll('abc'));
    submitAll('z');
    batch.cancel();
    expect(work.started).toEqual(['a', 'z']);
  });

  describe('between taking a slot and starting', () => {
    for (const interrupts of [true, false]) {
      it(`loses no slot while a scheduler has the task, with cancel(${interrupts})`, () => {
        const { clock, scheduler } = virtualTime();
        limiter = new ConcurrencyLimiter({ maxConcurrency: 1, executor: scheduler });
        const [first] = submitAll('ab');
        expect([countsOf(limiter), work.started]).toEqual([[1, 1], []]);
        first.cancel(interrupts);
        clock.advance(0);
        work.finish('b');
        expect([countsOf(limiter), work.started, scheduler.pending]).toEqual([[0, 0], ['b'], 0]);
      });

      it(`loses no slot while another limiter has the task, with cancel(${interrupts})`, () => {
        const shared = new ConcurrencyLimiter({ maxConcurrency: 1 });
        limiter = new ConcurrencyLimiter({ maxConcurrency: 1, executor: shared });
        shared.submit(work.task('other'));
        submitAll('a')[0].cancel(interrupts);
        expect([...countsOf(limiter), ...countsOf(shared)]).toEqual([0, 0, 1, 0]);
        work.finish('other');
        expect(work.started).toEqual(['other']);
      });
    }
  });
});
