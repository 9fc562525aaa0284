import { Subscription } from 'rxjs';
import { ChronometerScheduler } from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { watchedTime } from './watched-time.js';

describe('an action of a ChronometerScheduler', () => {
  let clock, host, scheduler, log;
  const record = (state) => void log.push(`${state} at ${clock.monotonic()}`);

  beforeEach(() => {
    ({ clock, host, scheduler } = watchedTime());
    log = [];
  });

  afterEach(() => expect({ pending: scheduler.pending, held: host.held }).toEqual({ pending: 0, held: 0 }));

  it('runs once, after its delay, with its state', () => {
    scheduler.schedule(record, 10, 'a');
    clock.advance(9.999);
    expect(log).toEqual([]);
    clock.advance(1000);
    expect(log).toEqual(['a at 10']);
  });

  for (const delay of [undefined, null, 0, -5, -Infinity]) {
    it(`with a delay of ${delay} runs as soon as it can, in its turn, but not synchronously`, () => {
      scheduler.schedule(record, 0, 'earlier');
      scheduler.schedule(record, delay, 'a');
      expect(log).toEqual([]);
      clock.advance(0);
      expect(log).toEqual(['earlier at 0', 'a at 0']);
    });
  }

  it('is a real Subscription, whose teardowns run when it is cancelled', () => {
    const action = scheduler.schedule(record, 10, 'a');
    action.add(() => record('teardown'));
    expect(action).toBeInstanceOf(Subscription);
    action.unsubscribe();
    action.unsubscribe();
    clock.advance(10);
    expect(action.closed).toBeTrue();
    expect(log).toEqual(['teardown at 0']);
  });

  it('is cancelled with a Subscription that it was added to', () => {
    const parent = new Subscription();
    parent.add(scheduler.schedule(record, 10, 'a'));
    parent.unsubscribe();
    clock.advance(10);
    expect(log).toEqual([]);
  });

  it('is `this` in its work, and what `this.schedule()` returns', () => {
    const action = scheduler.schedule(function (isSecondRun) {
      log.push(this === action);
      if (!isSecondRun) log.push(this.schedule(true) === action);
    });
    clock.advance(0);
    expect(log).toEqual([true, true, true]);
  });

  for (const delay of [3, 30]) {
    it(`replaces its pending run at 10 when it is rescheduled for ${delay}`, () => {
      const action = scheduler.schedule(record, 10, 'old');
      expect(action.schedule('new', delay)).toBe(action);
      expect(scheduler.pending).toBe(1);
      clock.advance(100);
      expect(log).toEqual([`new at ${delay}`]);
    });
  }

  it('keeps only the last of the runs that its work asks for', () => {
    scheduler.schedule(
      function (state) {
        record(state);
        if (state === 'first') this.schedule('dropped', 10).schedule('kept', 20);
      },
      10,
      'first',
    );
    clock.advance(100);
    expect(log).toEqual(['first at 10', 'kept at 30']);
  });

  it('may be rescheduled long after it ran, until it is closed', () => {
    const action = scheduler.schedule(record, 10, 'a');
    clock.advance(105);
    expect(action.closed).toBeFalse();
    action.schedule('b', 10);
    clock.advance(95);
    action.unsubscribe();
    expect(action.schedule('c', 10)).toBe(action);
    expect(scheduler.pending).toBe(0);
    clock.advance(100);
    expect(log).toEqual(['a at 10', 'b at 115']);
  });

  for (const steps of [
    ['schedule', 'unsubscribe'],
    ['unsubscribe', 'schedule'],
  ]) {
    it(`does not run again after its work calls ${steps.join(' and then ')}`, () => {
      scheduler.schedule(function () {
        record('run');
        for (const step of steps) this[step]();
      }, 10);
      clock.advance(100);
      expect(log).toEqual(['run at 10']);
    });
  }

  it('can cancel or put off another that is due at the same time', () => {
    scheduler.schedule(() => (cancelled.unsubscribe(), postponed.schedule('postponed', 10)), 10);
    const cancelled = scheduler.schedule(record, 10, 'cancelled');
    const postponed = scheduler.schedule(record, 10, 'on time');
    scheduler.schedule(record, 10, 'untouched');
    clock.advance(100);
    expect(log).toEqual(['untouched at 10', 'postponed at 20']);
  });

  it('counts as pending while it waits, and not while it runs', () => {
    scheduler.schedule(() => log.push(scheduler.pending), 10);
    scheduler.schedule(() => log.push(scheduler.pending), 10);
    log.push(scheduler.pending);
    clock.advance(10);
    expect(log).toEqual([2, 1, 0]);
  });

  describe('that throws', () => {
    const error = new Error('broken');
    const explode = () => {
      throw error;
    };

    it('is reported, and the others that are due with it still run', async () => {
      scheduler.schedule(record, 10, 'before');
      scheduler.schedule(explode, 10);
      scheduler.schedule(record, 10, 'after');
      scheduler.schedule(record, 20, 'later');
      clock.advance(20);
      expect(log).toEqual(['before at 10', 'after at 10', 'later at 20']);
      expect((await takeReports()).thrown).toEqual([error]);
    });

    it('is closed, and loses the run that it had asked for', async () => {
      const action = scheduler.schedule(function () {
        this.schedule(undefined, 10);
        explode();
      }, 10);
      clock.advance(100);
      expect(action.closed).toBeTrue();
      expect((await takeReports()).thrown).toEqual([error]);
    });

    it('is reported even if what it throws is undefined', async () => {
      scheduler.schedule(() => {
        throw undefined;
      });
      clock.advance(0);
      expect((await takeReports()).thrown).toEqual([undefined]);
    });

    it('harms no neighbour when its teardown throws too', async () => {
      scheduler.schedule(explode).add(explode);
      scheduler.schedule(record, 0, 'after');
      clock.advance(0);
      expect(log).toEqual(['after at 0']);
      expect((await takeReports()).thrown).toEqual([error, jasmine.objectContaining({ errors: [error] })]);
    });
  });

  describe('with a bad argument', () => {
    for (const [call, message] of [
      [() => scheduler.schedule(undefined, 10), 'Expected work to be a function, got undefined'],
      [() => scheduler.schedule(record, '10'), /^Expected delay to be a number.*, got "10"$/],
      [() => scheduler.schedule(record, { seconds: 1 }), /^Expected delay to be a number.*, got an object$/],
      [() => new ChronometerScheduler(5), 'Expected options to be an object, got 5'],
      [() => new ChronometerScheduler({ clock: null }), 'Expected clock to be a Clock, got null'],
    ]) {
      it(`is refused: ${message}`, () => expect(call).toThrowError(TypeError, message));
    }

    for (const missing of ['now', 'monotonic', 'setTimer']) {
      it(`is refused: a clock without ${missing}`, () => {
        const partial = { now: () => 0, monotonic: () => 0, setTimer: () => () => {}, [missing]: undefined };
        expect(() => new ChronometerScheduler({ clock: partial })).toThrowError(TypeError, /clock to be/);
      });
    }

    it('keeps the run that it had', () => {
      const action = scheduler.schedule(record, 10, 'a');
      expect(() => action.schedule('b', NaN)).toThrowError(/^Expected delay to be a number.*, got NaN$/);
      clock.advance(10);
      expect(log).toEqual(['a at 10']);
    });
  });
});
