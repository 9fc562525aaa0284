import { install } from '@sinonjs/fake-timers';
import { asyncScheduler, defer, of } from 'rxjs';
import { Chronometer, dailyAt, FutureAction, repeatOn, startAt } from '../../src/index.js';
import { marbles } from '../support/virtual-time.js';
import { createStage, DAY, foreignScheduler, MINUTE, multiplesOf } from './stage.js';

const utc = { timeZone: 'UTC' };
const onMonday = (time) => new Date(`2026-01-05T${time}Z`);

for (const [host, schedulerOn] of [
  ['ChronometerScheduler', undefined],
  ['a foreign scheduler', foreignScheduler],
]) {
  describe(`on ${host}, work on the wall clock`, () => {
    let clock, scheduler, dates, noted, lasting, chronometer, stop;
    beforeEach(() => {
      ({ clock, scheduler, dates, noted, lasting } = createStage(onMonday('08:00'), schedulerOn));
      chronometer = new Chronometer({ scheduler });
    });
    afterEach(() => {
      stop();
      expect(scheduler.pending).toBe(0);
    });

    function pipe(operator, task?) {
      const subscription = defer(noted(task ?? (() => of(0))))
        .pipe(operator)
        .subscribe();
      stop = () => subscription.unsubscribe();
    }

    function execute(action) {
      stop = () => chronometer.stop();
      return chronometer.execute(action);
    }

    for (const [name, startAtNine] of Object.entries({
      startAt: () => pipe(startAt(onMonday('09:00'), { scheduler })),
      repeatOn: () => pipe(repeatOn(dailyAt('9:00', utc), { scheduler })),
      'FutureAction.at': () => execute(FutureAction.at('9:00', noted(), utc)),
      'FutureAction.alwaysAt': () => execute(FutureAction.alwaysAt('9:00', noted(), utc)),
    })) {
      for (const [behaviour, disturb, expected] of [
        ['is on time after a sleep that ends before it', () => clock.sleep({ minutes: 30.5 }), '09:00'],
        ['is a minute late at most after a sleep through it', () => clock.sleep({ hours: 2 }), '10:01'],
        ['is not early when the clock is set back', () => clock.setWallTime(onMonday('06:30')), '09:00'],
        ['runs once when the host wakes late', () => clock.stall({ hours: 3 }), '11:00'],
      ]) {
        it(`from ${name} ${behaviour}`, () => {
          startAtNine();
          disturb();
          clock.advance({ hours: 10 });
          expect(dates).toEqual([`2026-01-05T${expected}Z`]);
        });
      }
    }

    for (const [missed, expected] of [
      ['once', ['07T10:01', '08T09:00']],
      ['skip', ['07T10:01', '08T09:00']],
      ['all', ['07T10:01', '07T10:01', '07T10:01', '08T09:00']],
    ]) {
      it(`with '${missed}' runs ${expected.length - 1} times for three slots that it slept through`, () => {
        execute(FutureAction.on(dailyAt('9:00', utc), noted(), { missed }));
        clock.sleep({ days: 2, hours: 2 });
        clock.advance({ days: 1 });
        expect(dates).toEqual(expected.map((date) => `2026-01-${date}Z`));
      });

      for (const [when, minutes] of [
        ['after', 70],
        ['during', 62],
      ]) {
        it(`with '${missed}' runs no slot twice when the clock is set back ${when} a run`, () => {
          pipe(repeatOn(dailyAt('9:00', utc), { scheduler, missed }), () => lasting(5 * MINUTE));
          clock.advance({ minutes });
          clock.setWallTime(onMonday('08:30'));
          clock.advance({ hours: 30 });
          expect(dates).toEqual(['2026-01-05T09:00Z', '2026-01-06T09:00Z']);
        });
      }
    }

    it('follows a clock that was a year ahead and is put right before the first run', () => {
      clock.sleep({ days: 365 });
      execute(FutureAction.alwaysAt('9:00', noted(), utc));
      clock.advance({ minutes: 10 });
      clock.setWallTime(onMonday('08:10'));
      clock.advance({ hours: 26 });
      expect(dates).toEqual(['2026-01-05T09:00Z', '2026-01-06T09:00Z']);
    });

    it('tells its delay by the wall clock', () => {
      const action = execute(FutureAction.at('9:00', noted(), utc));
      clock.sleep({ minutes: 45 });
      expect(action.getDelay()).toBe(15 * MINUTE);
    });

    it('wakes once a minute, and asks its schedule once a run', () => {
      const schedule = multiplesOf(DAY);
      const [nextRun, wakes] = [
        spyOn(schedule, 'nextRun').and.callThrough(),
        spyOn(clock, 'setTimer').and.callThrough(),
      ];
      execute(FutureAction.on(schedule, noted()));
      clock.advance({ hours: 16 });
      expect([dates.length, nextRun.calls.count(), wakes.calls.count()]).toEqual([1, 2, 16 * 60 + 1]);
    });

    it('holds no timer while it is put off for ever', () => {
      execute(FutureAction.alwaysAt('9:00', noted()).after(Infinity));
      expect(scheduler.pending).toBe(0);
    });
  });
}

describe('under faked time, work on the wall clock', () => {
  it('does not wake each minute in a marble spec', () => {
    marbles(({ cold, expectObservable, flush }) => {
      const scheduled = spyOn(asyncScheduler, 'schedule').and.callThrough();
      expectObservable(cold('a|').pipe(startAt(new Date(DAY)))).toBe(`${DAY}ms a|`);
      flush();
      expect(scheduled).toHaveBeenCalledTimes(1);
    });
  });

  for (const [name, scheduler] of [
    ['the default scheduler', undefined],
    ['asyncScheduler', asyncScheduler],
  ]) {
    it(`needs one timer a run on ${name}, and follows the fake date`, () => {
      const fake = install({
        now: onMonday('08:00'),
        loopLimit: 5,
        toFake: ['Date', 'setTimeout', 'clearTimeout', 'setInterval', 'clearInterval'],
      });
      try {
        const action = FutureAction.alwaysAt('9:00', () => new Date().toISOString(), utc).setCount(3);
        new Chronometer({ scheduler }).execute(action);
        fake.runAll();
        expect(action.resultNow()).toBe('2026-01-07T09:00:00.000Z');
      } finally {
        fake.uninstall();
      }
    });
  }
});
