import { firstValueFrom, timer } from 'rxjs';
import { ChronometerScheduler, chronometerScheduler } from '../../src/index.js';
import { takeReports } from '../support/reports.js';

const PATIENCE = 60_000;
const after = (delay) => firstValueFrom(timer(delay, chronometerScheduler));

describe('chronometerScheduler, on the real host,', () => {
  it('is a ChronometerScheduler', () => {
    expect(chronometerScheduler).toBeInstanceOf(ChronometerScheduler);
  });

  for (const [method, read] of [
    ['now', () => Date.now()],
    ['monotonic', () => performance.now()],
  ]) {
    it(`reads the host's clock in ${method}()`, () => {
      const readings = [read(), chronometerScheduler[method](), read()];
      expect(readings).toEqual([...readings].sort((a, b) => a - b));
    });
  }

  it(
    'runs zero-delay work in order, after the promises that are under way',
    async () => {
      const log = [];
      chronometerScheduler.schedule(() => log.push('first'));
      chronometerScheduler.schedule(() => log.push('second'));
      Promise.resolve().then(() => log.push('promise'));
      log.push('caller');
      await after(0);
      expect(log).toEqual(['caller', 'promise', 'first', 'second']);
    },
    PATIENCE,
  );

  it(
    'is never early, though hosts round their timers',
    async () => {
      const early = [];
      for (const delay of [0.1, 0.5, 1, 1, 1, 1.5, 2, 2, 2.9, 3, 5, 10]) {
        const due = performance.now() + delay;
        await after(delay);
        if (performance.now() < due) early.push(delay);
      }
      expect(early).toEqual([]);
    },
    PATIENCE,
  );

  it(
    'does not fire timer(30 days) at once',
    async () => {
      const log = [];
      const subscription = timer(30 * 86_400_000, chronometerScheduler).subscribe(() => log.push('fired'));
      // An overflowed timer counts as one of at most 1 ms, and so would come first.
      await new Promise((resolve) => setTimeout(resolve, 10));
      subscription.unsubscribe();
      expect(log).toEqual([]);
    },
    PATIENCE,
  );

  for (const delay of [0, 1]) {
    it(
      `does not run cancelled work with a delay of ${delay}, and runs what comes next`,
      async () => {
        const log = [];
        chronometerScheduler.schedule(() => log.push('cancelled'), delay).unsubscribe();
        chronometerScheduler.schedule(() => log.push('kept'), delay);
        await after(delay);
        expect(log).toEqual(['kept']);
      },
      PATIENCE,
    );
  }

  it(
    'runs the actions that are due with one that throws',
    async () => {
      const log = [];
      chronometerScheduler.schedule(() => {
        throw 'broken';
      });
      chronometerScheduler.schedule(() => log.push('neighbour'));
      await after(0);
      expect(log).toEqual(['neighbour']);
      expect((await takeReports()).thrown).toEqual(['broken']);
    },
    PATIENCE,
  );

  // Timeouts of one length fire in order, so work that waited on a timeout of its own could never overtake.
  it(
    'escapes the clamp: its zero-delay work overtakes a deeply nested setTimeout(0)',
    async () => {
      const depthOfOvertaking = await new Promise((resolve) => {
        let depth = 0;
        (function nest() {
          const mine = ++depth;
          if (mine > 500) return resolve('never');
          const timeout = setTimeout(nest);
          chronometerScheduler.schedule(() => {
            if (mine < 10 || depth !== mine) return;
            clearTimeout(timeout);
            resolve(mine);
          });
        })();
      });
      await after(0);
      expect(depthOfOvertaking).toEqual(jasmine.any(Number));
    },
    PATIENCE,
  );

  it(
    "lets promises and the host's timers run during endless zero-delay work",
    async () => {
      let runs = 0;
      const endless = chronometerScheduler.schedule(function () {
        runs++;
        this.schedule();
      });
      while (runs < 10) await new Promise((resolve) => setTimeout(resolve, 1));
      expect(endless.closed).toBeFalse();
      endless.unsubscribe();
    },
    PATIENCE,
  );

  it(
    'lets the host in during a long run of work that is all due',
    async () => {
      const log = [];
      chronometerScheduler.schedule(() => void Promise.resolve().then(() => log.push('promise')));
      for (let count = 0; count < 20; count++) {
        chronometerScheduler.schedule(() => {
          for (const end = performance.now() + 1; performance.now() < end;);
          log.push('work');
        });
      }
      await after(0);
      expect(log.length).toBe(21);
      expect(log.indexOf('promise')).toBeLessThanOrEqual(5);
    },
    PATIENCE,
  );
});
