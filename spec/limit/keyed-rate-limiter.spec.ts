import { NEVER } from 'rxjs';
import {
  CapacityReachedError,
  ConcurrencyLimiter,
  KeyedRateLimiter,
  mergeMapByKey,
} from '../../src/index.js';
import { virtualTime } from '../support/virtual-time.js';
import { expectDiagram } from './operator-marbles.js';

describe('KeyedRateLimiter', () => {
  let clock, scheduler, starts;
  const create = (options?) => new KeyedRateLimiter({ limitPerKey: 1, interval: 100, scheduler, ...options });
  const submitAll = (limiter, keys) =>
    [...keys].map((key) => limiter.submit(key, () => starts.push(`${key}@${clock.monotonic()}`)));
  function expectStarts(expected) {
    clock.advance(1000);
    expect([starts.join(' '), scheduler.pending]).toEqual([expected, 0]);
  }

  beforeEach(() => {
    ({ clock, scheduler } = virtualTime());
    starts = [];
  });

  it('gives each key a window of its own', () => {
    submitAll(create({ limitPerKey: 2 }), 'aaaaab');
    expectStarts('a@0 a@0 b@0 a@100 a@100 a@200');
  });

  it('compares keys as a Map does', () => {
    const limiter = create();
    for (const key of [NaN, NaN, 1, '1', {}, {}, undefined]) limiter.submit(key, () => {});
    expect(limiter.trackedKeyCount).toBe(6);
  });

  it('forgets a key once its window is empty, though its task still runs, and holds no timer for that', () => {
    const limiter = create();
    const running = limiter.submit('a', () => NEVER);
    clock.advance(99);
    expect([limiter.trackedKeyCount, scheduler.pending]).toEqual([1, 0]);
    clock.advance(1);
    expect(limiter.trackedKeyCount).toBe(0);
    submitAll(limiter, 'a');
    running.cancel();
    submitAll(limiter, 'a');
    expectStarts('a@100 a@200');
  });

  it('keeps a key whose task waits in the executor, and counts its window from the start', () => {
    const executor = new ConcurrencyLimiter({ maxConcurrency: 5, scheduler });
    const limiter = create({ executor });
    executor.pause(250);
    submitAll(limiter, 'a');
    clock.advance(200);
    submitAll(limiter, 'a');
    expectStarts('a@250 a@350');
  });

  it('keeps no key for a task that was refused or cancelled before its start', () => {
    const limiter = create({ executor: scheduler });
    expect(() => limiter.submit('a', () => {}, { weight: 2 })).toThrowError(RangeError);
    limiter.submit('b', fail, { signal: AbortSignal.abort() });
    limiter.submit('c', fail).cancel();
    limiter.executorForKey('d');
    expect(limiter.trackedKeyCount).toBe(0);
  });

  it('pauses one key, even a new one, for the longest that it was asked, and then forgets it', () => {
    const limiter = create();
    limiter.pauseKey('a', 300);
    limiter.pauseKey('c', { milliseconds: 300 });
    clock.advance(200);
    limiter.pauseKey('a', 10);
    submitAll(limiter, 'ab');
    expectStarts('b@200 a@300');
    expect(limiter.trackedKeyCount).toBe(0);
  });

  it('takes the tasks of a paused key back from the executor', () => {
    const executor = new ConcurrencyLimiter({ maxConcurrency: 1 });
    const limiter = create({ executor });
    executor.pause();
    submitAll(limiter, 'ab');
    limiter.pauseKey('a', 50);
    executor.resume();
    expectStarts('b@0 a@50');
  });

  it('bounds the queue of each key, and names itself', () => {
    const limiter = create({ maxQueueSizePerKey: 1, name: 'hosts' });
    const [, , refused] = submitAll(limiter, 'aaabb');
    expect(refused.exceptionNow()).toBeInstanceOf(CapacityReachedError);
    expect(String(limiter)).toBe('KeyedRateLimiter "hosts"[2 keys]');
    expectStarts('a@0 b@0 a@100 b@100');
  });

  describe('under mergeMapByKey, in marbles,', () => {
    const byCase = (project) =>
      mergeMapByKey((name) => name < 'a', project, new KeyedRateLimiter({ limitPerKey: 1, interval: 5 }));

    it('paces each key apart, however long the inners run', () => {
      expectDiagram(byCase, {
        source: '             abAc|',
        sourceSubscription: ' ^---!',
        inners: {
          a: ['-------1|', '  ^-------!'],
          b: ['-2|', '        -----^-!'],
          A: ['-3|', '        --^-!'],
          c: ['-4|', '        ----------^-!'],
        },
        output: '             ---3--21---4|',
      });
    });

    it('drops what waits when it is unsubscribed', () => {
      expectDiagram(byCase, {
        source: '             ab------|',
        subscription: '       ^--!',
        sourceSubscription: ' ^--!',
        inners: { a: ['-1---|', '^--!'], b: ['2|'] },
        output: '             -1',
      });
    });
  });
});
