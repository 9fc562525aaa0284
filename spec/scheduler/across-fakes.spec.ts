import { asyncScheduler, firstValueFrom, timer } from 'rxjs';
import {
  Chronometer,
  chronometerScheduler,
  FutureAction,
  RateLimiter,
  repeatEvery,
  waitFor,
} from '../../src/index.js';
import { monotonicTime, setDelay } from '../../src/scheduler/set-delay.js';
import { FAKES, RUNNERS, sinonTimers } from './fakes.js';

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const PATIENCE = 60_000;
const realDelay = (delay) => new Promise((resolve) => setTimeout(resolve, delay));

describe('across changes of clock,', () => {
  // Each spec starts from real time, whatever the one before it left.
  beforeEach(() => [chronometerScheduler, asyncScheduler].forEach(monotonicTime));

  for (const [firstName, first] of Object.entries(RUNNERS)) {
    describe(`what was used under ${firstName}`, () => {
      for (const [secondName, second] of Object.entries(RUNNERS)) {
        it(`goes on under ${secondName}`, () => {
          // asyncScheduler waits with setInterval.
          const schedulers = [
            chronometerScheduler,
            ...(secondName.includes('timeouts alone') ? [] : [asyncScheduler]),
          ];
          for (const scheduler of schedulers) {
            const limiter = new RateLimiter({ limit: 1, interval: HOUR, scheduler });
            const chronometer = new Chronometer({ scheduler });
            first((tick) => {
              chronometer.start();
              tick(10 * HOUR);
              limiter.submit(() => {});
            });
            second((tick) => {
              const before = chronometer.elapsed();
              const next = limiter.submit(() => {});
              tick(HOUR);
              expect(next.state).toBe('succeeded');
              expect(chronometer.elapsed() - before).toBe(HOUR);
              expect(before).toBeGreaterThanOrEqual(10 * HOUR);
              // Jasmine has one fake Date, so its next install cannot be told from setting the date.
              if (!firstName.startsWith('Jasmine') || !secondName.startsWith('Jasmine')) {
                expect(before).toBeLessThan(11 * HOUR);
              }
            });
          }
        });
      }

      for (const [secondName, second] of Object.entries(RUNNERS)) {
        it(`starts the tasks that were left in its queue, once it is used under ${secondName}`, () => {
          const limiter = new RateLimiter({ limit: 1, interval: HOUR });
          const futures = [];
          const add = () => futures.push(limiter.submit(() => {}));
          first(() => (add(), add()));
          second((tick) => (add(), tick(2 * HOUR)));
          expect(futures.map(({ state }) => state)).toEqual(Array(3).fill('succeeded'));
        });
      }

      it(
        'goes on in real time',
        async () => {
          const limiter = new RateLimiter({ limit: 1, interval: 5 });
          const chronometer = new Chronometer();
          first((tick) => {
            chronometer.start();
            tick(10 * HOUR);
            limiter.submit(() => {});
          });
          await realDelay(20);
          expect(limiter.submit(() => {}).state).toBe('succeeded');
          expect(Math.floor(chronometer.elapsed('hours'))).toBe(10);
        },
        PATIENCE,
      );
    });

    describe(`what was started in real time, under ${firstName},`, () => {
      it('keeps its rate and its elapsed time', () => {
        const limiter = new RateLimiter({ limit: 1, interval: HOUR });
        const chronometer = new Chronometer().start();
        limiter.submit(() => {});
        first((tick) => {
          const next = limiter.submit(() => {});
          tick(HOUR / 2);
          expect(next.state).toBe('pending');
          tick(HOUR / 2);
          expect([next.state, Math.floor(chronometer.elapsed('hours'))]).toEqual(['succeeded', 1]);
        });
      });

      if (!/2001|2101/.test(firstName)) {
        it('counts what was ticked before it is first read', () => {
          const chronometer = new Chronometer().start();
          first((tick) => {
            tick(2.5 * HOUR);
            expect(Math.floor(chronometer.elapsed('hours'))).toBe(2);
          });
        });
      }

      it('is no nearer its real timer afterwards', () => {
        const chronometer = new Chronometer();
        const action = chronometer.execute(FutureAction.in(2.5 * HOUR, fail));
        first((tick) => (chronometer.elapsed(), tick(DAY), chronometer.elapsed()));
        expect(Math.floor(action.getDelay() / HOUR)).toBe(2);
        chronometer.stop();
      });

      it(
        'has missed no slot afterwards',
        async () => {
          const start = performance.now();
          const series = repeatEvery(10, () => {}, { count: 4, missed: 'all' });
          first((tick) => (new Chronometer().start(), tick(DAY), new Chronometer().start()));
          await series;
          expect(performance.now() - start).toBeGreaterThan(29);
        },
        PATIENCE,
      );
    });
  }

  for (const [name, install] of Object.entries(FAKES)) {
    describe(`under ${name},`, () => {
      let fake;
      afterEach(() => fake.remove());

      it('a date that is set back takes nothing from a chronometer, and holds no limiter up', () => {
        fake = install();
        fake.setDate(new Date(Date.now() + 2 * DAY));
        const chronometer = new Chronometer().start();
        const limiter = new RateLimiter({ limit: 1, interval: 100 });
        const [, next] = [1, 2].map(() => limiter.submit(() => {}));
        fake.setDate(new Date(Date.now() - DAY));
        fake.tick(100);
        expect([next.state, chronometer.elapsed()]).toEqual(['succeeded', 100]);
      });

      it(
        "real work that reads the time does not disturb the fake's",
        async () => {
          const real = waitFor(5, () => monotonicTime(chronometerScheduler));
          fake = install();
          const chronometer = new Chronometer().start();
          fake.tick(100);
          await real;
          expect(chronometer.elapsed()).toBe(100);
        },
        PATIENCE,
      );
    });

    it(`work left on ${name} takes no timer of the next install with it when it is cancelled`, () => {
      let left;
      RUNNERS[name](() => (left = waitFor(100)));
      RUNNERS[name]((tick) => {
        const next = waitFor(100);
        left.cancel();
        tick(100);
        expect(next.state).toBe('succeeded');
      });
    });

    it(`delays with a fraction add nothing to a chronometer under ${name}`, () => {
      // asyncScheduler waits with setInterval.
      for (const scheduler of [chronometerScheduler, ...(name.includes('alone') ? [] : [asyncScheduler])]) {
        RUNNERS[name]((tick) => {
          const chronometer = new Chronometer({ scheduler }).start();
          const start = Date.now();
          const series = repeatEvery(1000 / 60, () => {}, { scheduler });
          tick(10_000);
          series.cancel();
          // asyncScheduler leaves a fraction on Jasmine's own date, of which a sum keeps about three digits.
          const precision = scheduler === asyncScheduler ? 2 : 12;
          expect(chronometer.elapsed()).toBeCloseTo(Date.now() - start, precision);
        });
      }
    });

    it(`work left on ${name} can be cancelled afterwards`, () => {
      const fake = install();
      const left = waitFor(100);
      fake.remove();
      expect(left.cancel()).toBeTrue();
    });
  }

  it("a chronometer counts what Sinon's clock ticked after the last reading", () => {
    const chronometer = new Chronometer();
    RUNNERS["Sinon's timers at the epoch"]((tick) => (chronometer.start(), tick(DAY)));
    expect(Math.floor(chronometer.elapsed('days'))).toBe(1);
  });

  it('a marble spec counts from its first frame, though the one before it ran longer', () => {
    const chronometer = new Chronometer();
    RUNNERS['TestScheduler.run']((tick) => (chronometer.start(), tick(500), chronometer.elapsed()));
    RUNNERS['TestScheduler.run']((tick) => (tick(300), expect(chronometer.elapsed()).toBe(800)));
  });

  describe('where only Date is faked,', () => {
    let fake;
    beforeEach(() => (fake = sinonTimers({ toFake: ['Date'] })));
    afterEach(() => fake.remove());

    it(
      'a limiter, a series and a chronometer run on real time',
      async () => {
        const chronometer = new Chronometer().start();
        const limiter = new RateLimiter({ limit: 1, interval: 5 });
        await Promise.all([1, 2, 3].map(() => limiter.submit(() => {})));
        expect(chronometer.elapsed()).toBeGreaterThanOrEqual(10);
        await repeatEvery(5, () => {}, { count: 3 });
        const before = chronometer.elapsed();
        await realDelay(20);
        expect(chronometer.elapsed() - before).toBeGreaterThan(15);
      },
      PATIENCE,
    );

    it(
      'a steady flow of tasks does not put off the next start of a limiter',
      async () => {
        const limiter = new RateLimiter({ limit: 1, interval: 30 });
        const [, second] = [1, 2].map(() => limiter.submit(() => {}));
        for (let turn = 0; turn < 100 && !second.isDone(); turn++) {
          limiter.submit(() => {});
          await realDelay(2);
        }
        expect(second.state).toBe('succeeded');
        limiter.cancelQueued();
      },
      PATIENCE,
    );

    it(
      'a date that the test moves is the clock, with each timer that fires',
      async () => {
        const chronometer = new Chronometer().start();
        fake.setDate(new Date(5000));
        await firstValueFrom(timer(5, asyncScheduler));
        expect(chronometer.elapsed()).toBe(5000);
        await new Promise((resolve) => setDelay(chronometerScheduler, 5, resolve));
        expect(chronometer.elapsed()).toBe(5005);
      },
      PATIENCE,
    );
  });
});
