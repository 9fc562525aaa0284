import { EMPTY, EmptyError, firstValueFrom, of, throwError } from 'rxjs';
import { Chronometer, FutureAction, ScheduledFuture } from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { marbles } from '../support/virtual-time.js';
import { DAY, HOUR, multiplesOf, scheduleOf, stubbornWork, useStage } from './stage.js';

describe('a FutureAction', () => {
  let clock, scheduler, starts, contexts, noted, lasting, chronometer;
  useStage((stage) => {
    ({ clock, scheduler, starts, contexts, noted, lasting } = stage);
    chronometer = new Chronometer({ scheduler });
  });

  const tokyo = { timeZone: 'Asia/Tokyo' };
  const factories = {
    in: [(run, options) => FutureAction.in({ hours: 2 }, run, options), 1, [2]],
    at: [(run, options) => FutureAction.at('11:00', run, { ...tokyo, ...options }), 1, [2]],
    every: [(run, options) => FutureAction.every({ hours: 12 }, run, options), Infinity, [12, 24]],
    alwaysAt: [
      (run, options) => FutureAction.alwaysAt('11:00', run, { ...tokyo, ...options }),
      Infinity,
      [2, 26],
    ],
    on: [(run, options) => FutureAction.on(multiplesOf(13 * HOUR), run, options), Infinity, [13, 26]],
  };
  for (const [name, [create, count, hours]] of Object.entries(factories)) {
    describe(`made by ${name}`, () => {
      it(`runs after ${hours.join(' and ')} hours, with its argument`, () => {
        const action = chronometer.execute(create(noted(), { argument: 'a' }));
        expect(action.getDelay()).toBe(hours[0] * HOUR);
        clock.advance({ hours: 30 });
        expect(starts).toEqual(hours.map((hour) => hour * HOUR));
        expect([contexts[0].getArgument(), action.isDone()]).toEqual(['a', count === 1]);
        action.cancel();
      });

      it('does nothing until it is executed', () => {
        const action = create(noted());
        expect(action).toBeInstanceOf(ScheduledFuture);
        expect([action.getCount(), action.isRecurrent()]).toEqual([count, count > 1]);
        expect([action.getDelay(), action.isRunning(), action.getArgument()]).toEqual([
          Infinity,
          false,
          undefined,
        ]);
        expect(`${action}`).toContain('not yet scheduled');
      });
    });
  }

  const slowFirst = (length) => noted(() => lasting(starts.length === 1 ? length : 1));
  for (const [options, expected] of [
    [{}, [10, 35, 40]],
    [{ missed: 'skip' }, [10, 40, 50]],
    [{ missed: 'all' }, [10, 35, 36]],
    [{ fixedDelay: true }, [10, 45, 56]],
  ]) {
    it(`made by every with ${JSON.stringify(options)} starts at ${expected} if the first run is slow`, () => {
      chronometer.execute(FutureAction.every(10, slowFirst(25), options).setCount(3));
      clock.advance(100);
      expect(starts).toEqual(expected);
    });
  }

  it('made by alwaysAt takes a policy for missed days', () => {
    const options = { timeZone: 'UTC', missed: 'skip' };
    chronometer.execute(FutureAction.alwaysAt('1:00', slowFirst(DAY + 1), options).setCount(2));
    clock.advance({ days: 3 });
    expect(starts).toEqual([HOUR, 2 * DAY + HOUR]);
  });

  it('made by at takes a time of day as its next occurrence after the execution', () => {
    const action = FutureAction.at('1:00', noted(), { timeZone: 'UTC' });
    clock.advance({ hours: 2 });
    chronometer.execute(action);
    clock.advance({ days: 2 });
    expect(starts).toEqual([DAY + HOUR]);
  });

  it('made by at runs at once, asynchronously, if its moment is past', () => {
    chronometer.execute(FutureAction.at(new Date(-DAY), noted()));
    expect(starts).toEqual([]);
    clock.advance(0);
    expect(starts).toEqual([0]);
  });

  it('made by on succeeds with the last value when the schedule ends, and fails if it was over', () => {
    const action = chronometer.execute(FutureAction.on(scheduleOf(10, 20), noted()));
    clock.advance(20);
    expect(action.resultNow()).toBe(2);
    const late = chronometer.execute(FutureAction.on(scheduleOf(10, 20), noted()));
    expect(late.exceptionNow()).toBeInstanceOf(EmptyError);
  });

  it('made by on fails with what the schedule throws', () => {
    const schedule = { nextRun: jasmine.createSpy().and.throwError('broken') };
    expect(chronometer.execute(FutureAction.on(schedule, noted())).exceptionNow().message).toBe('broken');
  });

  it('ignores loss of interest', () => {
    const action = chronometer.execute(FutureAction.in(10, noted()));
    action.subscribe().unsubscribe();
    action
      .map((value) => value)
      .subscribe()
      .unsubscribe();
    clock.advance(10);
    expect(action.resultNow()).toBe(1);
  });

  describe('has results$, which', () => {
    for (const [behaviour, second, end, subscription, expected] of [
      [
        "emits each run's last value, and completes after the last run",
        'xb|',
        () => {},
        '^',
        '------a---b---(c|)',
      ],
      ['emits nothing for a run that completes empty', '--|', () => {}, '^', '------a-------(c|)'],
      ['errors when the action fails', '-#', () => {}, '^', '------a--#'],
      ['completes when the action is cancelled', 'b-|', (action) => action.cancel(), '^', '------a--|'],
      ['completes when the action is set', 'b-|', (action) => action.set('z'), '^', '------a--|'],
      ['does not replay earlier values', 'b-|', () => {}, '-------^', '----------b---(c|)'],
      ['completes for a subscriber who comes after the end', 'b-|', () => {}, '20ms ^', '20ms |'],
      ['errors for a subscriber who comes after a failure', '-#', () => {}, '20ms ^', '20ms #'],
    ]) {
      it(behaviour, () => {
        marbles(({ cold, expectObservable }) => {
          const runs = [cold('a-|'), cold(second), cold('c-|')];
          const action = new Chronometer().execute(FutureAction.every(4, () => runs.shift()).setCount(3));
          cold('9ms x').subscribe(() => end(action));
          expectObservable(action.results$, subscription).toBe(expected);
        });
      });
    }

    it('leaves the action running when it is unsubscribed', async () => {
      const action = FutureAction.every(10, noted()).setCount(3);
      const first = firstValueFrom(action.results$);
      chronometer.execute(action);
      clock.advance(30);
      expect([await first, action.resultNow()]).toEqual([1, 3]);
    });

    it('counts as handling a failure only while it is subscribed', async () => {
      for (const error of ['heard', 'unheard']) {
        const action = chronometer.execute(FutureAction.in(10, () => throwError(() => error)));
        const subscription = action.results$.subscribe({ error() {} });
        if (error === 'unheard') subscription.unsubscribe();
      }
      clock.advance(10);
      expect(await takeReports()).toEqual({ unobserved: ['unheard'], suppressed: [], thrown: [] });
    });

    it('lets a subscriber cancel the action', () => {
      const action = chronometer.execute(FutureAction.every(10, noted()));
      action.results$.subscribe((value) => value === 2 && action.cancel());
      clock.advance(100);
      expect([starts, action.state]).toEqual([[10, 20], 'cancelled']);
    });

    it('gives every subscriber the value at which an earlier one cancels the action', () => {
      const action = chronometer.execute(FutureAction.every(10, noted()));
      const seen = [];
      action.results$.subscribe((value) => value === 2 && action.cancel());
      action.results$.subscribe((value) => seen.push(value));
      clock.advance(100);
      expect(seen).toEqual([1, 2]);
    });

    it('goes on after a subscriber throws', async () => {
      const action = chronometer.execute(FutureAction.every(10, noted()).setCount(2));
      action.results$.subscribe((value) => {
        throw value;
      });
      clock.advance(100);
      expect([action.resultNow(), (await takeReports()).thrown]).toEqual([2, [1, 2]]);
    });
  });

  it('is running from the start of each run to its end', () => {
    const inside = [];
    const action = FutureAction.every(10, () => (inside.push(action.isRunning()), lasting(5))).setCount(2);
    action.results$.subscribe(() => inside.push(action.isRunning()));
    chronometer.execute(action);
    const outside = [9, 1, 5, 5, 5].map((step) => (clock.advance(step), action.isRunning()));
    expect(outside).toEqual([false, true, false, true, false]);
    expect(inside).toEqual([true, false, true, false]);
  });

  describe('is terminated', () => {
    for (const [how, run] of [
      ['succeeded', () => of(1)],
      ['failed', () => EMPTY],
      ['cancelled', (action) => action.cancel()],
    ]) {
      it(`once it has ${how}`, async () => {
        const action = chronometer.execute(FutureAction.in(10, run)).onFailure(() => {});
        const answers = [9, 11, undefined].map((timeout) => action.awaitTermination(timeout));
        clock.advance(10);
        expect([action.state, ...(await Promise.all(answers))]).toEqual([how, false, true, true]);
        expect(await action.awaitTermination(0)).toBeTrue();
      });
    }

    for (const interrupts of [true, false]) {
      it(`only when a run that outlives cancel(${interrupts}) has ended`, async () => {
        const work = stubbornWork();
        const action = chronometer.execute(FutureAction.every(10, () => work.promise));
        clock.advance(10);
        action.cancel(interrupts);
        const [soon, eventually] = [action.awaitTermination(50), action.awaitTermination()];
        clock.advance(50);
        expect([await soon, action.isRunning()]).toEqual([false, true]);
        work.resolve();
        expect([await eventually, action.isRunning()]).toEqual([true, false]);
      });
    }

    it('only when a run that set the action has ended', async () => {
      const work = stubbornWork();
      const action = chronometer.execute(FutureAction.every(10, ({ set }) => (set(1), work.promise)));
      const [soon, eventually] = [action.awaitTermination(50), action.awaitTermination()];
      clock.advance(50);
      expect(await soon).toBeFalse();
      work.resolve();
      expect(await eventually).toBeTrue();
    });

    it('only when a run has ended during which it adopted a promise', async () => {
      const work = stubbornWork();
      const action = chronometer.execute(FutureAction.every(10, () => work.promise));
      clock.advance(10);
      action.set(Promise.resolve(1));
      const soon = action.awaitTermination(50);
      await clock.advanceAsync(50);
      expect([action.state, await soon]).toEqual(['succeeded', false]);
      work.resolve();
      expect(await action.awaitTermination()).toBeTrue();
    });

    it('without hiding a failure that nobody handles', async () => {
      const action = chronometer.execute(FutureAction.in(10, () => throwError(() => 'broken')));
      const terminated = action.awaitTermination();
      clock.advance(10);
      expect([await terminated, (await takeReports()).unobserved]).toEqual([true, ['broken']]);
    });
  });
});
