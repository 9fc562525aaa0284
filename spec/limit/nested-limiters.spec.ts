import {
  CapacityReachedError,
  ConcurrencyLimiter,
  directExecutor,
  KeyedExecutorLimiter,
  RateLimiter,
  submit,
} from '../../src/index.js';
import { virtualTime } from '../support/virtual-time.js';
import { countsOf, manualWork } from './manual-work.js';

describe('Limiters composed through executor', () => {
  let work;
  beforeEach(() => (work = manualWork()));

  it('keep three for each host under twenty in all', () => {
    const all = new ConcurrencyLimiter({ maxConcurrency: 20 });
    const perHost = new KeyedExecutorLimiter({ maxConcurrencyPerKey: 3, executor: all });
    for (const host of 'abcdefghij') for (const page of '01234') perHost.submit(host, work.task(host + page));
    for (let left = 50; left > 0; left--) {
      const hosts = work.running().map(([host]) => host);
      expect(hosts.length).toBeLessThanOrEqual(20);
      if (left > 30) expect(hosts.length).toBe(20);
      expect(hosts.sort().join('')).not.toMatch(/(.)\1{3}/);
      work.finish(work.running()[0]);
    }
    expect([...countsOf(all), perHost.trackedKeyCount]).toEqual([0, 0, 0]);
  });

  it('let a busy key starve no other', () => {
    const all = new ConcurrencyLimiter({ maxConcurrency: 2 });
    const perKey = new KeyedExecutorLimiter({ maxConcurrencyPerKey: 2, executor: all });
    for (let index = 0; index < 100; index++) perKey.submit('busy', work.task(index));
    perKey.submit('quiet', work.task('quiet'));
    work.finish(0);
    expect(work.running()).toEqual([1, 'quiet']);
  });

  it('keep both a rate and a concurrency limit', () => {
    const { clock, scheduler } = virtualTime();
    const rate = new RateLimiter({ limit: 3, interval: 100, scheduler });
    const limiter = new ConcurrencyLimiter({ maxConcurrency: 2, executor: rate });
    for (const name of 'abcdef') limiter.submit(work.task(name));
    expect(work.running()).toEqual(['a', 'b']);
    for (const name of 'abc') work.finish(name);
    expect(work.running()).toEqual([]);
    clock.advance(100);
    expect(work.running()).toEqual(['d', 'e']);
  });

  it('count a rate from the real starts, however long the wider one holds them up', () => {
    const { clock, scheduler } = virtualTime();
    const api = new RateLimiter({ limit: 10, interval: 100, scheduler });
    const endpoint = new RateLimiter({ limit: 2, interval: 100, scheduler, executor: api });
    const starts = [];
    for (let count = 0; count < 30; count++) api.submit(() => {});
    for (let count = 0; count < 5; count++) endpoint.submit(() => starts.push(clock.monotonic()));
    clock.advance(1000);
    expect(starts).toEqual([300, 300, 400, 400, 500]);
  });

  it('give back the rate of a task that is cancelled in the wider one', () => {
    const { scheduler } = virtualTime();
    const executor = new ConcurrencyLimiter({ maxConcurrency: 1 });
    const rate = new RateLimiter({ limit: 1, interval: 100, scheduler, executor });
    executor.pause();
    const [first] = [...'ab'].map((name) => rate.submit(work.task(name)));
    first.cancel();
    executor.resume();
    expect([work.started, scheduler.pending]).toEqual([['b'], 0]);
  });

  it('start nothing as one signal shuts them all down', () => {
    const controller = new AbortController();
    const all = new ConcurrencyLimiter({ maxConcurrency: 1 });
    const perKey = new KeyedExecutorLimiter({ maxConcurrencyPerKey: 1, executor: all });
    for (const key of 'aabb') perKey.submit(key, work.task(key), { signal: controller.signal });
    controller.abort();
    expect([work.started, work.running(), perKey.trackedKeyCount]).toEqual([['a'], [], 0]);
  });

  it('fail a task that the wider one refuses, and free its slot', () => {
    const all = new ConcurrencyLimiter({ maxConcurrency: 1, maxQueueSize: 0 });
    const limiter = new ConcurrencyLimiter({ maxConcurrency: 2, executor: all });
    limiter.submit(work.task('a'));
    expect(limiter.submit(work.task('b')).exceptionNow()).toBeInstanceOf(CapacityReachedError);
    expect(countsOf(limiter)).toEqual([1, 0]);
  });

  it('fail a task whose executor throws, and free its slot', () => {
    const executor = { submit: jasmine.createSpy().and.throwError('broken') };
    const limiter = new ConcurrencyLimiter({ maxConcurrency: 1, executor });
    expect(limiter.submit(work.task('a')).exceptionNow()).toEqual(new Error('broken'));
    expect(countsOf(limiter)).toEqual([0, 0]);
  });

  it('cancel a task that the wider one clears from its queue', () => {
    const all = new ConcurrencyLimiter({ maxConcurrency: 1 });
    const limiter = new ConcurrencyLimiter({ maxConcurrency: 1, executor: all });
    all.pause();
    const future = limiter.submit(work.task('a'));
    all.cancelQueued();
    expect([future.state, ...countsOf(limiter)]).toEqual(['cancelled', 0, 0]);
  });

  it('give a failure to the nearest onError alone', () => {
    const heard = [];
    const all = new ConcurrencyLimiter({ maxConcurrency: 5, onError: (error) => heard.push(`all ${error}`) });
    const onError = (error) => heard.push(`near ${error}`);
    new ConcurrencyLimiter({ maxConcurrency: 1, executor: all, onError }).submit(work.task('a'));
    new ConcurrencyLimiter({ maxConcurrency: 1, executor: all }).submit(work.task('b'));
    work.fail('a', 1);
    work.fail('b', 2);
    expect(heard).toEqual(['near 1', 'all 2']);
  });

  it('serve wherever an executor is taken', () => {
    const limiter = new ConcurrencyLimiter({ maxConcurrency: 1, executor: directExecutor });
    submit(work.task('a'), { executor: limiter });
    const mapped = submit(() => 1).map((value) => value + 1, limiter);
    expect(countsOf(limiter)).toEqual([1, 1]);
    work.finish('a');
    expect(mapped.resultNow()).toBe(2);
  });
});
