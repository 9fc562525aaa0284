import { CapacityReachedError, KeyedExecutorLimiter } from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { manualWork, statesOf } from './manual-work.js';

describe('KeyedExecutorLimiter', () => {
  let work, limiter;
  /** The first letter of each name is its key. */
  const submitAll = (names) => names.split(' ').map((name) => limiter.submit(name[0], work.task(name)));

  beforeEach(() => {
    work = manualWork();
    limiter = new KeyedExecutorLimiter({ maxConcurrencyPerKey: 1 });
  });

  it('limits each key by itself, in order', () => {
    const futures = submitAll('a1 a2 b1 a3 b2');
    expect(work.running()).toEqual(['a1', 'b1']);
    work.finish('a1');
    expect([futures[0].resultNow(), work.running()]).toEqual(['a1', ['b1', 'a2']]);
  });

  it('compares keys as a Map does', () => {
    const object = {};
    const keys = [NaN, NaN, 0, -0, '0', object, object, {}, undefined, undefined, null];
    keys.forEach((key, index) => limiter.submit(key, work.task(index)));
    expect(work.running()).toEqual([0, 2, 4, 5, 7, 8, 10]);
  });

  it('counts the waiting tasks of each key, without tracking a key that is only asked about', () => {
    submitAll('a1 a2 a3 b1 c1 c2');
    const snapshot = limiter.getUnsubmittedTaskCountMap();
    expect([...'abcd'].map((key) => limiter.getUnsubmittedTaskCount(key))).toEqual([2, 0, 1, 0]);
    expect(limiter.trackedKeyCount).toBe(3);
    work.finish('c1');
    expect(Object.fromEntries(snapshot)).toEqual({ a: 2, c: 1 });
    expect(limiter.getUnsubmittedTaskCountMap()).toEqual(new Map([['a', 2]]));
  });

  it('bounds the queue of each key by itself', () => {
    limiter = new KeyedExecutorLimiter({ maxConcurrencyPerKey: 1, maxQueueSizePerKey: 1 });
    const futures = submitAll('a1 a2 a3 b1 b2');
    expect(statesOf(futures)).toEqual(['pending', 'pending', 'failed', 'pending', 'pending']);
    expect(futures[2].exceptionNow()).toBeInstanceOf(CapacityReachedError);
  });

  it('starts work on every key when the limit is raised, and gives new keys that limit', () => {
    submitAll('a1 a2 a3 b1 b2');
    limiter.maxConcurrencyPerKey = 2;
    submitAll('c1 c2 c3');
    expect(work.running()).toEqual(['a1', 'b1', 'a2', 'b2', 'c1', 'c2']);
    expect(limiter.maxConcurrencyPerKey).toBe(2);
  });

  it('interrupts nothing when the limit is lowered', () => {
    limiter.maxConcurrencyPerKey = 2;
    submitAll('a1 a2 a3');
    limiter.maxConcurrencyPerKey = 1;
    work.finish('a1');
    expect(work.running()).toEqual(['a2']);
  });

  it('shares the limit of a key among submit, execute and executorForKey', () => {
    const executor = limiter.executorForKey('a');
    expect(limiter.trackedKeyCount).toBe(0);
    executor.submit(work.task('first'));
    expect(limiter.execute('a', work.task('second'))).toBeUndefined();
    submitAll('a3');
    for (const name of ['first', 'second', 'a3']) {
      expect(work.running()).toEqual([name]);
      work.finish(name);
    }
  });

  it('reports the failure of an executed task, unless it has an onError', async () => {
    const onError = jasmine.createSpy();
    limiter.execute('a', work.task('a'));
    new KeyedExecutorLimiter({ maxConcurrencyPerKey: 1, onError }).execute('b', work.task('b'));
    work.fail('a', 'unheard');
    work.fail('b', 'heard');
    expect(onError).toHaveBeenCalledOnceWith('heard');
    expect((await takeReports()).unobserved).toEqual(['unheard']);
  });

  it('names itself and counts its keys', () => {
    limiter = new KeyedExecutorLimiter({ maxConcurrencyPerKey: 1, name: 'hosts' });
    submitAll('a1 a2 b1');
    expect(String(limiter)).toBe('KeyedExecutorLimiter "hosts"[2 keys]');
  });

  const waysToEnd = {
    'returns at once': () => limiter.submit('a', () => 1),
    'succeeds later': () => (submitAll('a'), work.finish('a')),
    fails: () => (submitAll('a')[0].recover(String), work.fail('a', 'failure')),
    'is cancelled': () => submitAll('a1 a2').forEach((future) => future.cancel()),
    'comes with an aborted signal': () => limiter.submit('a', () => 1, { signal: AbortSignal.abort() }),
    'is refused as a bad argument': () => expect(() => limiter.submit('a', 'task')).toThrowError(TypeError),
  };
  for (const [way, end] of Object.entries(waysToEnd)) {
    it(`drops a key whose last task ${way}`, () => {
      end();
      expect(limiter.trackedKeyCount).toBe(0);
    });
  }

  it('keeps a key until its cancelled promise has settled', async () => {
    limiter.submit('a', work.stubborn('a')).cancel();
    expect(limiter.trackedKeyCount).toBe(1);
    await work.finish('a');
    expect(limiter.trackedKeyCount).toBe(0);
  });

  it('keeps the limit of a key that a listener drops and takes up again', () => {
    submitAll('a1')[0].addListener(() => {
      limiter.submit('a', () => 'drops the key');
      submitAll('a2');
    });
    work.finish('a1');
    submitAll('a3');
    expect([work.running(), limiter.trackedKeyCount]).toEqual([['a2'], 1]);
  });
});
