import { Chronometer, FutureAction, IllegalStateError } from '../../src/index.js';
import { DAY, HOUR, MINUTE, useStage } from './stage.js';

describe('a Chronometer', () => {
  let clock, scheduler, starts, contexts, noted, lasting, chronometer;
  useStage((stage) => {
    ({ clock, scheduler, starts, contexts, noted, lasting } = stage);
    chronometer = new Chronometer({ scheduler });
  });

  it('shows zero until it is started, even if it is stopped first', () => {
    clock.advance(10);
    expect([chronometer.elapsed(), chronometer.stop().elapsed(), `${chronometer}`]).toEqual([0, 0, '0ms']);
  });

  it('can be read while it runs, and ignores a second start', () => {
    clock.advance(100);
    chronometer.start();
    clock.advance(10);
    expect(chronometer.start()).toBe(chronometer);
    clock.advance(2.5);
    expect(chronometer.elapsed()).toBe(12.5);
  });

  it('freezes at the first stop, and starts again from zero', () => {
    chronometer.start();
    clock.advance(10);
    expect(chronometer.stop()).toBe(chronometer);
    clock.advance(10);
    expect(chronometer.stop().elapsed()).toBe(10);
    chronometer.start();
    clock.advance(3);
    expect(chronometer.elapsed()).toBe(3);
  });

  it('takes no notice of the wall clock', () => {
    chronometer.start();
    clock.advance(10);
    clock.setWallTime(new Date(-DAY));
    clock.stall(5);
    expect(chronometer.elapsed()).toBe(15);
  });

  it('tells the time in any unit, with its fraction', () => {
    chronometer.start();
    clock.advance({ hours: 36 });
    const expected = {
      days: 1.5,
      hours: 36,
      minutes: 2160,
      seconds: 129_600,
      milliseconds: 1.296e8,
      microseconds: 1.296e11,
      nanoseconds: 1.296e14,
    };
    for (const [unit, amount] of Object.entries(expected)) expect(chronometer.elapsed(unit)).toBe(amount);
  });

  it('tells whole milliseconds as exact numbers of the short units', () => {
    chronometer.start();
    for (let elapsed = 1; elapsed <= 100; elapsed++) {
      clock.advance(1);
      const read = [chronometer.elapsed('microseconds'), chronometer.elapsed('nanoseconds')];
      expect(read).toEqual([elapsed * 1e3, elapsed * 1e6]);
    }
  });

  for (const [elapsed, text] of [
    [0.9, '0ms'],
    [999.9, '999ms'],
    [1000, '1s'],
    [HOUR + 5, '1h 5ms'],
    [DAY + 2 * HOUR + 3 * MINUTE + 4005, '1d 2h 3min 4s 5ms'],
    [400 * DAY + MINUTE, '400d 1min'],
  ]) {
    it(`prints ${elapsed} ms as ${text}`, () => {
      chronometer.start();
      clock.advance(elapsed);
      expect(`${chronometer}`).toBe(text);
    });
  }

  it('is started by its first action, and schedules each from its execution', () => {
    const [first, second] = [FutureAction.in(10, noted()), FutureAction.in(10, noted())];
    clock.advance(100);
    expect(chronometer.execute(first)).toBe(first);
    clock.advance(5);
    chronometer.execute(second);
    clock.advance(20);
    expect([starts, chronometer.elapsed()]).toEqual([[110, 115], 25]);
  });

  it('refuses an action that was executed before, and is not started by it', () => {
    const action = chronometer.execute(FutureAction.in(10, noted()));
    const other = new Chronometer({ scheduler });
    for (const each of [chronometer, other]) {
      expect(() => each.execute(action)).toThrowError(IllegalStateError, /executed already/);
    }
    clock.advance(100);
    expect(() => chronometer.execute(action)).toThrowError(IllegalStateError);
    expect([starts, other.elapsed()]).toEqual([[10], 0]);
  });

  it('never runs an action that was cancelled first', () => {
    const action = FutureAction.every(10, noted());
    action.cancel();
    chronometer.execute(action);
    clock.advance(100);
    expect(starts).toEqual([]);
  });

  it('cancels its own actions when it stops, and aborts a run in flight', () => {
    const actions = [
      chronometer.execute(FutureAction.in(1, () => {})),
      chronometer.execute(
        FutureAction.every(
          10,
          noted(() => lasting(5)),
        ),
      ),
      chronometer.execute(FutureAction.in(20, noted())),
      new Chronometer({ scheduler }).execute(FutureAction.in(20, () => {})),
    ];
    clock.advance(12);
    chronometer.stop();
    clock.advance(100);
    expect(actions.map(({ state }) => state)).toEqual(['succeeded', 'cancelled', 'cancelled', 'succeeded']);
    expect(contexts.map(({ signal }) => signal.aborted)).toEqual([true]);
  });

  it('can be stopped from a run, which keeps an action due with it from running', () => {
    chronometer.execute(FutureAction.every(10, () => chronometer.stop()));
    chronometer.execute(FutureAction.every(10, noted()));
    clock.advance(100);
    expect([starts, chronometer.elapsed()]).toEqual([[], 10]);
  });

  it('runs an action that a listener executes while it stops', () => {
    const next = FutureAction.in(10, noted());
    chronometer.execute(FutureAction.in(50, noted())).addListener(() => chronometer.execute(next));
    clock.advance(5);
    chronometer.stop();
    clock.advance(100);
    expect([starts, chronometer.elapsed()]).toEqual([[15], 100]);
  });

  if (Symbol.dispose) {
    it('stops at the end of a using block', () => {
      const action = FutureAction.every(10, noted());
      {
        using scoped = chronometer;
        scoped.execute(action);
        clock.advance(15);
      }
      clock.advance(100);
      expect([action.state, chronometer.elapsed()]).toEqual(['cancelled', 15]);
    });
  }
});
