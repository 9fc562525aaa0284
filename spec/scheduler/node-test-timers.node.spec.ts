import { mock } from 'node:test';
import { interval, of } from 'rxjs';
import {
  Chronometer,
  chronometerScheduler,
  dailyAt,
  FutureAction,
  RateLimiter,
  repeatEvery,
  repeatOn,
  waitFor,
} from '../../src/index.js';

const DAY = 86_400_000;

describe("in one tick of node:test's timers,", () => {
  let log;
  const record = () => void log.push(chronometerScheduler.now());
  /** The test runner needs its timers back before the spec ends. */
  const mocked = (spec) => () => {
    log = [];
    mock.timers.enable();
    try {
      spec((time) => mock.timers.tick(time));
    } finally {
      mock.timers.reset();
    }
  };

  for (const [name, start] of Object.entries({
    'an interval': () => {
      const subscription = interval(100, chronometerScheduler).subscribe(record);
      return () => subscription.unsubscribe();
    },
    'a series': () => {
      const chronometer = new Chronometer();
      chronometer.execute(FutureAction.every(100, record));
      return () => chronometer.stop();
    },
    'a chain of waits': () => {
      const loop = () => waitFor(100, () => (record(), loop()));
      const chain = loop();
      return () => chain.cancel();
    },
    "a limiter's queue": () => {
      const limiter = new RateLimiter({ limit: 1, interval: 100 });
      const tasks = [() => {}, ...Array(9).fill(record)].map((task) => limiter.submit(task));
      return () => tasks.forEach((task) => task.cancel());
    },
  })) {
    it(
      `${name} runs each time that it is due`,
      mocked((tick) => {
        const stop = start();
        tick(350);
        expect(log).toEqual([100, 200, 300]);
        tick(49);
        expect(log.length).toBe(3);
        tick(1);
        expect(log).toEqual([100, 200, 300, 400]);
        stop();
      }),
    );
  }

  it(
    'a daily schedule runs on each day',
    mocked((tick) => {
      const daily = of(1)
        .pipe(repeatOn(dailyAt('12:00', { timeZone: 'UTC' })))
        .subscribe(record);
      tick(3 * DAY);
      daily.unsubscribe();
      expect(log).toEqual([0.5 * DAY, 1.5 * DAY, 2.5 * DAY]);
    }),
  );

  it(
    "work takes its turn among the test's timers, and a chronometer tells when it was due",
    mocked((tick) => {
      const chronometer = new Chronometer().start();
      repeatEvery(100, () => void log.push(chronometer.elapsed()), { count: 4 });
      setTimeout(() => log.push('timeout'), 250);
      tick(1000);
      expect([log, chronometer.elapsed()]).toEqual([[0, 100, 200, 'timeout', 300], 1000]);
    }),
  );

  it('work that an earlier test left takes no timer with it when it is cancelled', () => {
    let left;
    mocked(() => (left = waitFor(100)))();
    mocked((tick) => {
      waitFor(100, record);
      left.cancel();
      tick(100);
      expect(log).toEqual([100]);
    })();
  });
});
