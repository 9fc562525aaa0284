import { EMPTY, EmptyError, of } from 'rxjs';
import {
  CapacityReachedError,
  ConcurrencyLimiter,
  immediateFuture,
  RejectedExecutionError,
} from '../../src/index.js';
import { countsOf, manualWork, record, statesOf } from './manual-work.js';

describe('ConcurrencyLimiter', () => {
  let work, limiter;
  const submitAll = (names) => [...names].map((name) => limiter.submit(work.task(name)));

  beforeEach(() => {
    work = manualWork();
    limiter = new ConcurrencyLimiter({ maxConcurrency: 2 });
  });

  it('starts a task inside submit while a slot is free, and queues the rest in order', () => {
    const futures = submitAll('abcd');
    expect(work.started).toEqual(['a', 'b']);
    work.finish('b');
    expect(work.running()).toEqual(['a', 'c']);
    for (const name of 'acd') work.finish(name);
    expect(futures.map((future) => future.resultNow())).toEqual(['a', 'b', 'c', 'd']);
    expect(countsOf(limiter)).toEqual([0, 0]);
  });

  it('takes a value, a future, a promise or an Observable from a task', async () => {
    const tasks = [() => [1], () => immediateFuture(2), async () => 3, () => of(0, 4), async () => of(5)];
    expect(await Promise.all(tasks.map((task) => limiter.submit(task)))).toEqual([[1], 2, 3, 4, 5]);
    expect(limiter.submit(() => EMPTY).exceptionNow()).toBeInstanceOf(EmptyError);
    expect(countsOf(limiter)).toEqual([0, 0]);
  });

  it('queues nothing when the limit is Infinity', () => {
    limiter = new ConcurrencyLimiter({ maxConcurrency: Infinity });
    submitAll('abc');
    expect([...countsOf(limiter), limiter.remainingActiveCapacity]).toEqual([3, 0, Infinity]);
  });

  it('frees the slot, then runs the listeners, then starts the next task', () => {
    const [first] = submitAll('abc');
    let seen;
    first.addListener(() => (seen = { counts: countsOf(limiter), running: work.running() }));
    work.finish('a');
    expect(seen).toEqual({ counts: [1, 1], running: ['b'] });
    expect(work.running()).toEqual(['b', 'c']);
  });

  it('lets a listener cancel the next task before it starts', () => {
    const [first, , next] = submitAll('abcd');
    first.addListener(() => next.cancel());
    work.finish('a');
    expect(work.started).toEqual(['a', 'b', 'd']);
  });

  it('does not let a task that a listener submits jump the queue', () => {
    const [first] = submitAll('abc');
    first.addListener(() => submitAll('z'));
    work.finish('a');
    expect(work.running()).toEqual(['b', 'c']);
  });

  it('names itself, its counts and the place of each task', () => {
    limiter = new ConcurrencyLimiter({ maxConcurrency: 1, name: 'api' });
    const [running, queued] = submitAll('abc');
    expect(String(limiter)).toBe('ConcurrencyLimiter "api"[1 of 1 active, 2 queued]');
    expect(String(running)).toContain('task in ConcurrencyLimiter "api"');
    expect(String(queued)).toContain('queued in ConcurrencyLimiter "api"');
  });

  describe('with priorities', () => {
    it('starts higher ones first and equal ones in order, and interrupts nothing', () => {
      limiter.maxConcurrency = 1;
      const priorities = {
        a: -9,
        b: 0,
        c: -1,
        d: 2.5,
        e: undefined,
        f: Infinity,
        g: 2.5,
        h: -0,
        i: -Infinity,
      };
      for (const [name, priority] of Object.entries(priorities))
        limiter.submit(work.task(name), { priority });
      while (limiter.numActive > 0) work.finish(work.running()[0]);
      expect(work.started.join('')).toBe('afdgbehci');
    });

    it('gives the slot that has just come free to an urgent task that a listener submits', () => {
      const [first] = submitAll('abc');
      first.addListener(() => limiter.submit(work.task('z'), { priority: 1 }));
      work.finish('a');
      expect(work.running()).toEqual(['b', 'z']);
    });
  });

  describe('with a bounded queue', () => {
    it('gives a future that has already failed with CapacityReachedError when it is full', () => {
      limiter = new ConcurrencyLimiter({ maxConcurrency: 1, maxQueueSize: 2, name: 'api' });
      const error = submitAll('abcd')[3].exceptionNow();
      expect(error).toBeInstanceOf(CapacityReachedError);
      expect(error).toBeInstanceOf(RejectedExecutionError);
      expect(error.message).toBe('The queue of ConcurrencyLimiter "api" is full: it holds 2');
      for (const name of 'abc') work.finish(name);
      expect(work.started).toEqual(['a', 'b', 'c']);
    });

    it('lets nothing wait when the size is 0', () => {
      limiter = new ConcurrencyLimiter({ maxConcurrency: 1, maxQueueSize: 0, onError() {} });
      expect(statesOf(submitAll('ab'))).toEqual(['pending', 'failed']);
      work.finish('a');
      limiter.pause();
      expect(statesOf(submitAll('c'))).toEqual(['failed']);
    });

    it('has room for one more task from the listener of one that ended', () => {
      limiter = new ConcurrencyLimiter({ maxConcurrency: 1, maxQueueSize: 1, onError() {} });
      let added;
      submitAll('ab')[0].addListener(() => (added = submitAll('cd')));
      work.finish('a');
      expect(statesOf(added)).toEqual(['pending', 'failed']);
      expect(countsOf(limiter)).toEqual([1, 1]);
    });

    it('tells how much room is left', () => {
      limiter = new ConcurrencyLimiter({ maxConcurrency: 2, maxQueueSize: 2 });
      const room = () => `${limiter.remainingActiveCapacity}+${limiter.remainingQueueCapacity}`;
      expect([room(), ...[...'abcd'].map((name) => (submitAll(name), room()))]).toEqual(
        '2+2 1+2 0+2 0+1 0+0'.split(' '),
      );
    });
  });

  describe('when resized', () => {
    it('starts work at once if the limit is raised', () => {
      submitAll('abcde');
      limiter.maxConcurrency = 4;
      expect(work.running()).toEqual(['a', 'b', 'c', 'd']);
      expect(limiter.maxConcurrency).toBe(4);
    });

    it('interrupts nothing if it is lowered, and starts nothing until it is met', () => {
      submitAll('abc');
      limiter.maxConcurrency = 1;
      expect([work.running(), limiter.remainingActiveCapacity]).toEqual([['a', 'b'], 0]);
      work.finish('a');
      expect(work.running()).toEqual(['b']);
      work.finish('b');
      expect(work.running()).toEqual(['c']);
    });
  });

  describe('when paused', () => {
    it('lets running tasks end, and starts none until one resume', () => {
      const [first] = submitAll('a');
      limiter.pause();
      limiter.pause();
      submitAll('bcde');
      work.finish('a');
      limiter.maxConcurrency = 3;
      expect([first.state, ...countsOf(limiter)]).toEqual(['succeeded', 0, 4]);
      limiter.resume();
      expect(work.running()).toEqual(['b', 'c', 'd']);
    });

    it('obeys a task that pauses it while the queue is being worked off', () => {
      limiter.pause();
      limiter.submit(() => limiter.pause());
      submitAll('a');
      limiter.resume();
      expect(countsOf(limiter)).toEqual([0, 1]);
    });
  });

  describe('stats$', () => {
    const shown = (events) => events.map(({ active, queued }) => `${active}+${queued}`).join(' ');

    it('gives the counts now and after each change, until unsubscribed', () => {
      submitAll('a');
      const { events, subscription } = record(limiter.stats$);
      submitAll('bcd')[2].cancel();
      limiter.resume();
      work.finish('a');
      work.finish('b');
      subscription.unsubscribe();
      work.finish('c');
      expect(shown(events)).toBe('1+0 2+0 2+1 2+2 2+1 2+0 1+0');
    });

    it('leaves no subscriber with stale counts when another changes them', () => {
      limiter.stats$.subscribe(({ active }) => active === 1 && submitAll('b'));
      const { events } = record(limiter.stats$);
      submitAll('a');
      expect(events.at(-1)).toEqual({ active: 2, queued: 0 });
    });
  });

  describe('whenIdle', () => {
    it('has succeeded already if there is no work', () => {
      expect(limiter.whenIdle().state).toBe('succeeded');
    });

    it('waits for queued tasks, also while paused, and for those that listeners add', () => {
      limiter.pause();
      submitAll('a')[0].addListener(() => submitAll('b'));
      const idle = limiter.whenIdle();
      limiter.resume();
      work.finish('a');
      expect(idle.state).toBe('pending');
      work.finish('b');
      expect(idle.resultNow()).toBeUndefined();
    });

    it('waits for a cancelled promise to settle', async () => {
      limiter.submit(work.stubborn('a')).cancel();
      const idle = limiter.whenIdle();
      expect(idle.state).toBe('pending');
      await work.finish('a');
      expect(idle.state).toBe('succeeded');
    });

    it('can be cancelled without harm to the work or to another wait', () => {
      submitAll('a');
      const waits = [limiter.whenIdle(), limiter.whenIdle()];
      waits[0].cancel();
      work.finish('a');
      expect(statesOf(waits)).toEqual(['cancelled', 'succeeded']);
    });
  });

  describe('whenQueueBelow', () => {
    it('succeeds once fewer tasks wait, whether they started or were cancelled', () => {
      const futures = submitAll('abcd');
      const waits = [3, 2, 1].map((size) => limiter.whenQueueBelow(size));
      expect(statesOf(waits)).toEqual(['succeeded', 'pending', 'pending']);
      work.finish('a');
      expect(statesOf(waits)).toEqual(['succeeded', 'succeeded', 'pending']);
      futures[3].cancel();
      expect(waits[2].state).toBe('succeeded');
    });

    it('holds a producer back', async () => {
      let longest = 0;
      let done = 0;
      limiter.stats$.subscribe(({ queued }) => (longest = Math.max(longest, queued)));
      const slowTask = async () => {
        for (let turn = 0; turn < 50; turn++) await undefined;
        done++;
      };
      for (let count = 0; count < 100; count++) {
        await limiter.whenQueueBelow(5);
        limiter.submit(slowTask);
      }
      await limiter.whenIdle();
      expect([longest, done]).toEqual([5, 100]);
    });
  });
});
