import { timer } from 'rxjs';
import { ConcurrencyLimiter, FutureTimeoutError, immediateFuture, submit } from '../../src/index.js';
import { virtualTime } from '../support/virtual-time.js';
import { everyKind, INTERVAL, resize, steerable } from './every-kind.js';
import { statesOf } from './manual-work.js';
import { carelessExecutor } from './own-executors.js';

let clock, scheduler, starts;

/** A task that lasts one interval, so that a rate and a concurrency limit pace it alike. */
const task = (name, onStart?) => () => {
  starts.push(`${name}@${clock.monotonic() / INTERVAL}`);
  onStart?.();
  return timer(INTERVAL, scheduler);
};
const submitAll = (limiter, names, options?) => [...names].map((name) => limiter.submit(task(name), options));
function expectStarts(expected) {
  clock.advance(20 * INTERVAL);
  expect([starts.join(' '), scheduler.pending]).toEqual([expected, 0]);
}
function reset() {
  ({ clock, scheduler } = virtualTime());
  starts = [];
}

for (const [kind, create] of Object.entries(steerable)) {
  describe(`A ${kind}`, () => {
    let limiter;
    beforeEach(() => (reset(), (limiter = create(1, { scheduler }))));

    it('ends a timed pause by itself, and holds a timer for it only while a task waits', () => {
      limiter.pause({ milliseconds: 3 * INTERVAL });
      limiter.submit(task('x')).cancel();
      expect(scheduler.pending).toBe(0);
      submitAll(limiter, 'ab');
      expectStarts('a@3 b@4');
    });

    it('starts a task inside submit after a pause that ended unseen', () => {
      limiter.pause(INTERVAL);
      clock.advance(INTERVAL);
      submitAll(limiter, 'ab');
      expect(starts).toEqual(['a@1']);
      expectStarts('a@1 b@2');
    });

    for (const [first, second, expected] of [
      [500, 200, 'a@5'],
      [200, 500, 'a@5'],
      [undefined, 200, ''],
      [200, undefined, ''],
    ]) {
      it(`keeps the longer of a pause for ${first ?? 'good'} and one for ${second ?? 'good'}`, () => {
        limiter.pause(first);
        submitAll(limiter, 'a');
        limiter.pause(second);
        expectStarts(expected);
      });
    }

    it('ends a timed pause at resume', () => {
      limiter.pause({ hours: 1 });
      submitAll(limiter, 'ab');
      limiter.resume();
      expectStarts('a@0 b@1');
    });

    it('puts a task last among those of its new priority, and leaves it where it is for the same', () => {
      const [, b, c, d] = submitAll(limiter, 'abcd');
      limiter.submit(task('e'), { priority: 1 });
      const answers = [limiter.setPriority(d, 1), limiter.setPriority(b, 0), limiter.setPriority(c, -1)];
      expect(answers).toEqual([true, true, true]);
      expectStarts('a@0 e@1 d@2 b@3 c@4');
    });

    it("changes no priority of a task that has started, is done, or is another's", () => {
      const [running, cancelled] = submitAll(limiter, 'ab');
      cancelled.cancel();
      const [, foreign] = submitAll(create(1, { scheduler }), 'cd');
      for (const future of [running, cancelled, foreign, immediateFuture(1)]) {
        expect(limiter.setPriority(future, 1)).toBeFalse();
      }
    });

    it('starts a light task that is moved ahead of a heavy one, if it fits', () => {
      resize(limiter, 2);
      submitAll(limiter, 'a');
      submitAll(limiter, 'B', { weight: 2 });
      limiter.setPriority(limiter.submit(task('c')), 1);
      expectStarts('a@0 c@0 B@1');
    });

    it('runs a task alone whose weight the limit was lowered under', () => {
      resize(limiter, 3);
      submitAll(limiter, 'a');
      submitAll(limiter, 'B', { weight: 3 });
      submitAll(limiter, 'cde');
      resize(limiter, 2);
      expectStarts('a@0 B@1 c@2 d@2 e@3');
    });

    it('tells its counts, and when it is idle', () => {
      const counts = [];
      limiter.stats$.subscribe(({ active, queued }) => counts.push(`${active}+${queued}`));
      submitAll(limiter, 'ab');
      const idle = limiter.whenIdle().map(() => clock.monotonic());
      expectStarts('a@0 b@1');
      expect([counts.slice(0, 3), counts.at(-1), idle.resultNow()]).toEqual([
        ['0+0', '1+0', '1+1'],
        '0+0',
        200,
      ]);
    });

    it('can be paused, resized and cleared by its own tasks', () => {
      limiter.submit(task('a', () => limiter.pause(2 * INTERVAL)));
      limiter.submit(task('b', () => resize(limiter, 3)));
      limiter.submit(task('c', () => limiter.cancelQueued()));
      const [last] = submitAll(limiter, 'd');
      expectStarts('a@0 b@2 c@2');
      expect(last.state).toBe('cancelled');
    });

    it('keeps a task that a listener submits during cancelQueued', () => {
      const [, b] = submitAll(limiter, 'abc');
      b.subscribe({ error: () => submitAll(limiter, 'd') });
      limiter.cancelQueued();
      expectStarts('a@0 d@1');
    });
  });

  for (const [widerKind, createWider] of Object.entries(everyKind)) {
    describe(`A ${kind} whose tasks wait in a ${widerKind}`, () => {
      let wider, limiter;
      beforeEach(() => {
        reset();
        wider = createWider(1, { scheduler });
        limiter = create(3, { scheduler, executor: wider });
        submitAll(wider, 'x');
      });

      it('takes them back in order for a pause, so that they block nobody', () => {
        submitAll(limiter, 'abcd');
        submitAll(wider, 'yz');
        limiter.pause(5 * INTERVAL);
        expect(limiter.numQueued).toBe(4);
        expectStarts('x@0 y@1 z@2 a@5 b@6 c@7 d@8');
      });

      it('starts none after one of them has paused it', () => {
        limiter.submit(task('a', () => limiter.pause(5 * INTERVAL)));
        submitAll(limiter, 'bc');
        expectStarts('x@0 a@1 b@6 c@7');
      });

      it('cancels them all before it tells of one, and spares the tasks of others', () => {
        const futures = submitAll(limiter, 'abcd');
        submitAll(wider, 'y');
        let seen;
        futures[0].subscribe({ error: () => (seen = statesOf(futures)) });
        limiter.cancelQueued();
        expect(seen).toEqual(Array(4).fill('cancelled'));
        expectStarts('x@0 y@1');
      });

      it('changes their priority there, and keeps it through a pause', () => {
        const [, b, c] = submitAll(limiter, 'abc');
        limiter.setPriority(b, 1);
        limiter.pause();
        submitAll(wider, 'y');
        limiter.resume();
        limiter.setPriority(c, 2);
        expectStarts('x@0 c@1 b@2 y@3 a@4');
      });

      it('takes back the newest when its limit is lowered', () => {
        submitAll(limiter, 'abc');
        submitAll(wider, 'y');
        resize(limiter, 1);
        expectStarts('x@0 a@1 y@2 b@3 c@4');
      });

      it('keeps their queueTimeout counting through a pause', () => {
        const [late] = submitAll(limiter, 'a', { queueTimeout: 50, onError() {} });
        clock.advance(30);
        limiter.pause();
        clock.advance(20);
        expect([late.exceptionNow(), limiter.numQueued]).toEqual([jasmine.any(FutureTimeoutError), 0]);
        expectStarts('x@0');
      });
    });
  }

  describe(`A ${kind} on another executor`, () => {
    beforeEach(reset);

    it('starts a task once, after the pause, though the executor also calls what was taken back', () => {
      const executor = carelessExecutor();
      const limiter = create(2, { scheduler, executor });
      const futures = submitAll(limiter, 'ab');
      limiter.pause(INTERVAL);
      executor.runNext();
      clock.advance(INTERVAL);
      executor.runAll();
      expectStarts('a@1 b@1');
      expect(statesOf(futures)).toEqual(['succeeded', 'succeeded']);
    });

    it('takes a task back from an executor that is built on promises', async () => {
      const executor = { submit: (run) => submit((context) => Promise.resolve(context).then(run)) };
      const limiter = create(1, { scheduler, executor });
      const future = limiter.submit(() => starts.push('a'));
      limiter.pause();
      await Promise.resolve();
      expect(starts).toEqual([]);
      limiter.resume();
      expect(await future).toBe(1);
    });

    it('takes a task back from a scheduler', () => {
      const limiter = create(1, { scheduler, executor: scheduler });
      submitAll(limiter, 'a');
      limiter.pause(INTERVAL);
      expectStarts('a@1');
    });

    it("can be paused by a watcher of the wider one's counts, inside submit", () => {
      const wider = new ConcurrencyLimiter({ maxConcurrency: 1 });
      const limiter = create(2, { scheduler, executor: wider });
      submitAll(wider, 'x');
      wider.stats$.subscribe(({ queued }) => queued > 0 && limiter.pause(3 * INTERVAL));
      submitAll(limiter, 'a');
      expect([limiter.numQueued, wider.numQueued]).toEqual([1, 0]);
      expectStarts('x@0 a@3');
    });

    for (const depth of [1, 2]) {
      it(`revives no task that was cleared ${depth} further on, when a listener pauses it`, () => {
        const widest = new ConcurrencyLimiter({ maxConcurrency: 1 });
        const executor = depth === 1 ? widest : create(5, { scheduler, executor: widest });
        const limiter = create(3, { scheduler, executor });
        submitAll(widest, 'x');
        const futures = submitAll(limiter, 'abc');
        futures[0].subscribe({ error: () => limiter.pause(INTERVAL) });
        widest.cancelQueued();
        expectStarts('x@0');
        expect(statesOf(futures)).toEqual(Array(3).fill('cancelled'));
      });
    }
  });
}

for (const [kind, create] of Object.entries(everyKind)) {
  describe(`A weight in a ${kind}`, () => {
    beforeEach(reset);

    it('takes that much of the limit, and is not overtaken by lighter tasks', () => {
      const limiter = create(3, { scheduler });
      submitAll(limiter, 'a');
      submitAll(limiter, 'B', { weight: 3 });
      submitAll(limiter, 'C', { weight: 2 });
      submitAll(limiter, 'de');
      expectStarts('a@0 B@1 C@2 d@2 e@3');
    });

    it('makes way at once when it is cancelled', () => {
      const limiter = create(2, { scheduler });
      submitAll(limiter, 'a');
      const [heavy] = submitAll(limiter, 'B', { weight: 2 });
      submitAll(limiter, 'c');
      heavy.cancel();
      expectStarts('a@0 c@0');
    });

    it('does not count in the wider limiter', () => {
      submitAll(create(10, { scheduler, executor: create(2, { scheduler }) }), 'ABC', { weight: 3 });
      expectStarts('A@0 B@0 C@1');
    });
  });
}
