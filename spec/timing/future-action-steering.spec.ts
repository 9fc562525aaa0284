import {
  CancellationError,
  CapacityReachedError,
  Chronometer,
  ConcurrencyLimiter,
  FutureAction,
  IllegalStateError,
} from '../../src/index.js';
import { multiplesOf, stubbornWork, useStage } from './stage.js';

describe('steering a FutureAction:', () => {
  let clock, scheduler, starts, contexts, noted, lasting, execute;
  useStage((stage) => {
    ({ clock, scheduler, starts, contexts, noted, lasting } = stage);
    execute = (action) => new Chronometer({ scheduler }).execute(action);
  });

  it('each setter returns the action, or inside a run the context', () => {
    const action = FutureAction.in(10, noted());
    for (const returned of [
      action.after(1),
      action.setCount(1),
      action.with(1),
      action.executedBy(scheduler),
    ]) {
      expect(returned).toBe(action);
    }
    execute(action);
    clock.advance(1);
    expect(contexts[0].with(2)).toBe(contexts[0]);
    expect(contexts[0].setCount(1)).toBe(contexts[0]);
  });

  describe('after', () => {
    for (const [name, create, delay, expected] of [
      ['every', (run) => FutureAction.every(10, run).setCount(2), 3, [3, 13]],
      ['every', (run) => FutureAction.every(10, run).setCount(2), 0, [0, 10]],
      ['in', (run) => FutureAction.in(10, run), 3, [3]],
      ['at', (run) => FutureAction.at(new Date(10), run), 3, [10]],
      ['at', (run) => FutureAction.at(new Date(10), run), 25, [25]],
      ['on', (run) => FutureAction.on(multiplesOf(10), run).setCount(2), 25, [30, 40]],
    ]) {
      it(`${delay} ms makes an action from ${name} start at ${expected}`, () => {
        execute(create(noted()).after(delay));
        clock.advance(100);
        expect(starts).toEqual(expected);
      });
    }

    it('is refused once the action is executed', () => {
      const action = execute(FutureAction.in(10, noted()));
      expect(() => action.after(1)).toThrowError(IllegalStateError, /executed already/);
      clock.advance(100);
      expect(starts).toEqual([10]);
    });
  });

  describe('setCount', () => {
    it('bounds the runs, inside which getCount gives 2, 1 and 0', () => {
      const seen = [];
      const action = FutureAction.every(10, ({ getCount, isRecurrent }) =>
        seen.push([getCount(), isRecurrent()]),
      );
      expect(execute(action.setCount(3)).getCount()).toBe(3);
      clock.advance(100);
      expect(seen).toEqual([
        [2, true],
        [1, true],
        [0, true],
      ]);
      expect(action.resultNow()).toBe(3);
    });

    it('counts the runs still to start when the action is under way', () => {
      const action = execute(FutureAction.every(10, noted()));
      clock.advance(25);
      action.setCount(1);
      clock.advance(100);
      expect([starts, action.state]).toEqual([[10, 20, 30], 'succeeded']);
    });

    it('extends the series from inside its last run, also after an await', async () => {
      const run = async ({ setCount }) => (await null, starts.length < 3 && setCount(1));
      execute(FutureAction.in(10, noted(run)));
      await clock.advanceAsync(100);
      expect(starts).toEqual([10, 20, 30]);
    });

    it('extends the series from a subscriber to the last result', () => {
      const action = execute(FutureAction.in(10, noted()));
      action.results$.subscribe((run) => run === 1 && action.setCount(1));
      clock.advance(100);
      expect(starts).toEqual([10, 20]);
    });

    it('lifts the bound with Infinity', () => {
      const action = execute(FutureAction.every(10, noted()).setCount(1));
      expect([action.isRecurrent(), action.setCount(Infinity).isRecurrent()]).toEqual([false, true]);
      clock.advance(30);
      expect([starts, action.getCount(), action.cancel()]).toEqual([[10, 20, 30], Infinity, true]);
    });

    for (const [delay, expected] of [
      [10, [10, 20, 30]],
      [0, [0, 2, 4]],
    ]) {
      it(`makes an action in ${delay} ms repeat at that delay`, () => {
        execute(
          FutureAction.in(
            delay,
            noted(() => lasting(2)),
          ).setCount(3),
        );
        clock.advance(100);
        expect(starts).toEqual(expected);
      });
    }

    it('does not revive an action that is done', () => {
      const action = execute(FutureAction.in(10, noted()));
      clock.advance(10);
      action.setCount(5);
      clock.advance(100);
      expect([starts, action.getCount()]).toEqual([[10], 0]);
    });

    it('refuses a second run at one moment', () => {
      const action = FutureAction.at(new Date(10), ({ setCount }) => setCount(1)).setCount(1);
      expect(() => action.setCount(2)).toThrowError(IllegalStateError, /runs once/);
      execute(action);
      clock.advance(10);
      expect(action.exceptionNow()).toBeInstanceOf(IllegalStateError);
    });
  });

  it('with replaces the argument, from outside and from inside a run', () => {
    const seen = [];
    const run = ({ getArgument, with: replace }) => (seen.push(getArgument()), replace(getArgument() + 1));
    const action = execute(FutureAction.every(10, run, { argument: 0 }).with(1).setCount(4));
    clock.advance(20);
    action.with(10);
    clock.advance(20);
    expect([seen, action.getArgument()]).toEqual([[1, 2, 10, 11], 12]);
  });

  describe('executedBy', () => {
    let limiter;
    beforeEach(() => (limiter = new ConcurrencyLimiter({ maxConcurrency: 1 })));

    it('makes a run wait for a slot, and hold it', () => {
      limiter.submit(() => lasting(25));
      const action = execute(
        FutureAction.in(
          10,
          noted(() => lasting(5, 'value')),
        ).executedBy(limiter),
      );
      clock.advance(20);
      expect([action.isRunning(), limiter.numQueued]).toEqual([false, 1]);
      clock.advance(5);
      expect([starts, action.isRunning(), limiter.numActive]).toEqual([[25], true, 1]);
      clock.advance(5);
      expect([action.resultNow(), limiter.numActive]).toEqual(['value', 0]);
    });

    it('takes a scheduler, and applies from the next run on', () => {
      const slow = { schedule: (work) => scheduler.schedule(work, 3), now: () => scheduler.now() };
      const action = execute(FutureAction.every(10, noted()).setCount(3));
      clock.advance(15);
      action.executedBy(slow);
      clock.advance(100);
      expect(starts).toEqual([10, 23, 33]);
    });

    it('lets a run that waited for its executor stand for every slot up to its start', () => {
      limiter.submit(() => lasting(35));
      execute(FutureAction.every(10, noted()).setCount(3).executedBy(limiter));
      clock.advance(100);
      expect(starts).toEqual([35, 40, 50]);
    });

    it('counts a run that waits for its executor as not yet started', () => {
      limiter.pause();
      const action = execute(FutureAction.every(10, noted()).setCount(3).executedBy(limiter));
      clock.advance(15);
      expect(action.getCount()).toBe(3);
      action.setCount(1);
      limiter.resume();
      clock.advance(100);
      expect(starts).toEqual([15]);
    });

    for (const interrupts of [true, false]) {
      it(`takes a waiting run out of the queue on cancel(${interrupts})`, async () => {
        limiter.pause();
        const action = execute(FutureAction.every(10, noted()).executedBy(limiter));
        clock.advance(10);
        action.cancel(interrupts);
        expect(limiter.numQueued).toBe(0);
        limiter.resume();
        expect([starts, await action.awaitTermination()]).toEqual([[], true]);
      });

      it(`keeps the slot of a run that outlives cancel(${interrupts})`, async () => {
        const work = stubbornWork();
        const action = execute(
          FutureAction.every(
            10,
            noted(() => work.promise),
          ).executedBy(limiter),
        );
        clock.advance(10);
        action.cancel(interrupts);
        expect([contexts[0].signal.aborted, action.isRunning(), limiter.numActive]).toEqual([
          interrupts,
          true,
          1,
        ]);
        work.resolve();
        await action.awaitTermination();
        expect([action.isRunning(), limiter.numActive]).toEqual([false, 0]);
      });
    }

    it('fails the action when the executor rejects a run', () => {
      const full = new ConcurrencyLimiter({ maxConcurrency: 1, maxQueueSize: 0 });
      full.submit(() => lasting(50));
      const action = execute(FutureAction.every(10, noted()).executedBy(full));
      clock.advance(100);
      expect(action.exceptionNow()).toBeInstanceOf(CapacityReachedError);
    });

    it('fails a series, and cancels a single run, when the executor drops it', () => {
      limiter.pause();
      const [series, single] = ['every', 'in'].map((name) =>
        execute(FutureAction[name](10, noted()).executedBy(limiter)),
      );
      clock.advance(10);
      limiter.cancelQueued();
      expect([series.exceptionNow(), single.state]).toEqual([jasmine.any(CancellationError), 'cancelled']);
    });
  });
});
