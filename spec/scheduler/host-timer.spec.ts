import fc from 'fast-check';
import { timer } from 'rxjs';
import { watchedTime } from './watched-time.js';

const DAY = 86_400_000;
const LONGEST_HOST_DELAY = 2 ** 31 - 1;

describe('a ChronometerScheduler', () => {
  let clock, host, scheduler, log;
  const record = (state) => void log.push(`${state} at ${clock.monotonic()}`);

  beforeEach(() => {
    ({ clock, host, scheduler } = watchedTime());
    log = [];
  });

  afterEach(() => expect({ pending: scheduler.pending, held: host.held }).toEqual({ pending: 0, held: 0 }));

  it('tells epoch time from now(), and steady time from monotonic()', () => {
    clock.setWallTime(new Date('2026-03-01T00:00Z'));
    clock.advance(5);
    expect([scheduler.now(), scheduler.monotonic()]).toEqual([Date.parse('2026-03-01T00:00:00.005Z'), 5]);
  });

  it('runs work by due time, and then by arrival, behind one timer', () => {
    scheduler.schedule(record, 20, 'a');
    scheduler.schedule(record, 10, 'b');
    scheduler.schedule(record, 20, 'c');
    clock.advance(5);
    scheduler.schedule(record, 5, 'd');
    clock.advance(15);
    expect(log).toEqual(['b at 10', 'd at 10', 'a at 20', 'c at 20']);
    expect(host).toEqual({ delays: [20, 10, 10], held: 0, mostHeld: 1, turns: 2 });
  });

  it('keeps that order among overdue work', () => {
    for (const delay of [30, 10, 20]) scheduler.schedule(record, delay, delay);
    clock.stall(50);
    scheduler.schedule(record, 0, 'new');
    clock.advance(0);
    expect(log).toEqual(['10 at 50', '20 at 50', '30 at 50', 'new at 50']);
  });

  it('keeps that order, on one timer, through any mix of scheduling, rescheduling and cancelling', () => {
    const step = fc.record({
      kind: fc.constantFrom('schedule', 'schedule', 'reschedule', 'cancel', 'advance'),
      amount: fc.nat(20),
      target: fc.nat(),
    });
    const agreesWithSortedList = (steps) => {
      const { clock, host, scheduler } = watchedTime();
      const [actions, ran, expected] = [[], [], []];
      let waiting = [];
      for (const { kind, amount, target } of [...steps, { kind: 'advance', amount: 20 }]) {
        if (kind === 'advance') {
          clock.advance(amount);
          expected.push(...waiting.filter(({ due }) => due <= clock.monotonic()));
          waiting = waiting.filter(({ due }) => due > clock.monotonic());
        } else {
          const isNew = kind === 'schedule' || actions.length === 0;
          const id = isNew ? actions.length : target % actions.length;
          if (isNew) actions.push(scheduler.schedule(() => ran.push({ id, due: clock.monotonic() }), amount));
          else if (kind === 'cancel') actions[id].unsubscribe();
          else actions[id].schedule(undefined, amount);
          waiting = waiting.filter((entry) => entry.id !== id);
          if (!actions[id].closed) waiting.push({ id, due: clock.monotonic() + amount });
          waiting.sort((a, b) => a.due - b.due);
        }
        if (scheduler.pending !== waiting.length || host.held !== Math.min(waiting.length, 1)) return false;
      }
      return host.mostHeld <= 1 && JSON.stringify(ran) === JSON.stringify(expected);
    };
    const property = fc.property(fc.array(step, { maxLength: 80, size: 'max' }), agreesWithSortedList);
    expect(() => fc.assert(property, { seed: 1, numRuns: 500 })).not.toThrow();
  }, 60_000);

  it('holds no timer until there is work, and none once the last is cancelled', () => {
    expect(host.delays).toEqual([]);
    const actions = [10, 20].map((delay) => scheduler.schedule(record, delay));
    actions[0].unsubscribe();
    expect([scheduler.pending, host.held]).toEqual([1, 1]);
    actions[1].unsubscribe();
    expect([scheduler.pending, host.held]).toEqual([0, 0]);
  });

  it('sets one host timer for 200,000 timeouts that are cancelled in any order', () => {
    const actions = Array.from({ length: 200_000 }, (_, index) => scheduler.schedule(record, 1000 + index));
    for (let index = 0; index < actions.length; index++)
      actions[(index * 7919) % actions.length].unsubscribe();
    expect(host.delays).toEqual([1000]);
  }, 60_000);

  it('is never early, even when the host is', () => {
    ({ clock, host, scheduler } = watchedTime((delay) => (delay > 1 ? delay - 1 : delay)));
    scheduler.schedule(record, 10, 'a');
    clock.advance(20);
    expect(log).toEqual(['a at 10']);
    expect(host.delays).toEqual([10, 1]);
  });

  it('is not early for later work when earlier work is cancelled', () => {
    const earlier = scheduler.schedule(record, 10, 'earlier');
    scheduler.schedule(record, 20, 'later');
    earlier.unsubscribe();
    clock.advance(20);
    expect(log).toEqual(['later at 20']);
  });

  it('runs work with a fractional delay when exactly that much time has passed', () => {
    const milliseconds = fc.integer({ min: 0, max: 100_000 }).map((hundredths) => hundredths / 100);
    const property = fc.property(milliseconds, milliseconds, (start, delay) => {
      const { clock, scheduler } = watchedTime();
      clock.advance(start);
      scheduler.schedule(() => {}, delay);
      clock.advance(delay);
      return scheduler.pending === 0;
    });
    expect(() => fc.assert(property, { seed: 2, numRuns: 5000 })).not.toThrow();
  }, 60_000);

  for (const [change, disturb] of [
    ['set forward', () => clock.setWallTime(new Date(DAY))],
    ['set back', () => clock.setWallTime(new Date(-DAY))],
  ]) {
    it(`keeps a delay's length when the wall clock is ${change}`, () => {
      scheduler.schedule(record, 10, 'before');
      disturb();
      scheduler.schedule(record, 5, 'after');
      clock.advance(10);
      expect(log).toEqual(['after at 5', 'before at 10']);
    });
  }

  describe('given a long delay', () => {
    it('fires timer(30 days) in 30 days', () => {
      timer(30 * DAY, scheduler).subscribe(record);
      clock.advance(30 * DAY - 1);
      expect(log).toEqual([]);
      clock.advance(1);
      expect(log).toEqual([`0 at ${30 * DAY}`]);
    });

    for (const [delay, legs] of [
      [LONGEST_HOST_DELAY, [LONGEST_HOST_DELAY]],
      [LONGEST_HOST_DELAY + 1, [LONGEST_HOST_DELAY, 1]],
      [3 * LONGEST_HOST_DELAY + 7, [LONGEST_HOST_DELAY, LONGEST_HOST_DELAY, LONGEST_HOST_DELAY, 7]],
    ]) {
      it(`of ${delay} ms never asks the host for over 2^31 - 1`, () => {
        scheduler.schedule(record, delay, 'a');
        clock.advance(delay);
        expect(log).toEqual([`a at ${delay}`]);
        expect(host.delays).toEqual(legs);
      });
    }

    it('still runs shorter work that comes later', () => {
      scheduler.schedule(record, 60 * DAY, 'long');
      scheduler.schedule(record, 30 * DAY, 'shorter');
      scheduler.schedule(record, 1, 'short');
      clock.advance(60 * DAY);
      expect(log).toEqual(['short at 1', `shorter at ${30 * DAY}`, `long at ${60 * DAY}`]);
    });

    it('of Infinity never runs the work, and holds no timer for it', () => {
      const never = scheduler.schedule(record, Infinity, 'never');
      scheduler.schedule(record, 10, 'cancelled').unsubscribe();
      expect([scheduler.pending, host.held]).toEqual([1, 0]);
      scheduler.schedule(record, 10, 'a');
      clock.advance(1000 * DAY);
      expect([log, host.held]).toEqual([['a at 10'], 0]);
      never.unsubscribe();
    });
  });

  describe('with much work due', () => {
    const workPerTurn = () =>
      Object.values(log.reduce((counts, turn) => ({ ...counts, [turn]: (counts[turn] ?? 0) + 1 }), {}));

    it('runs quick work in one turn of the host', () => {
      for (let count = 0; count < 100; count++) scheduler.schedule(() => log.push(host.turns), 10);
      clock.advance(10);
      expect(workPerTurn()).toEqual([100]);
    });

    it('yields to the host after each 4 ms of work', () => {
      for (let count = 0; count < 10; count++)
        scheduler.schedule(() => (log.push(host.turns), clock.stall(1)), 10);
      clock.advance(100);
      expect(workPerTurn()).toEqual([4, 4, 2]);
      expect(host.delays).toEqual([10, 0, 0]);
    });

    it('yields during endless zero-delay work, even if the clock stands still', () => {
      scheduler.schedule(function () {
        if (log.push('work') < 1000) this.schedule();
      });
      clock.setTimer(() => log.push('host'), 0);
      clock.advance(0);
      expect(log.slice(0, 3)).toEqual(['work', 'host', 'work']);
    });

    it('does not let endless zero-delay work starve its other work', () => {
      const endless = scheduler.schedule(function () {
        clock.stall(1);
        this.schedule();
      });
      scheduler.schedule(() => (record('other'), endless.unsubscribe()), 10);
      clock.advance(100);
      expect(log).toEqual(['other at 10']);
    });
  });
});
