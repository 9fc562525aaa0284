import { asyncScheduler, debounceTime, delay, firstValueFrom, interval, take, timer } from 'rxjs';
import { ChronometerScheduler, chronometerScheduler } from '../../src/index.js';
import { hostTurn, takeReports } from '../support/reports.js';
import { marbles, virtualTime } from '../support/virtual-time.js';
import { FAKES, RUNNERS } from './fakes.js';

const DAY = 86_400_000;
const PATIENCE = 60_000;

for (const [name, run] of Object.entries(RUNNERS)) {
  describe(`under ${name}, chronometerScheduler`, () => {
    let log, start;
    const record = (state) => void log.push(`${state} at ${asyncScheduler.now() - start}`);
    function faked(spec) {
      log = [];
      run((tick) => {
        start = asyncScheduler.now();
        spec(tick);
      });
    }

    it('runs work exactly on virtual time, by due time and then by arrival', () => {
      const before = chronometerScheduler.pending;
      faked((tick) => {
        for (const [state, delay] of Object.entries({ a: 20, b: 10, c: 20, d: 0 })) {
          chronometerScheduler.schedule(record, delay, state);
        }
        expect([log.length, chronometerScheduler.pending - before]).toEqual([0, 4]);
        tick(19);
        expect(log).toEqual(['d at 0', 'b at 10']);
        tick(1);
        expect(log).toEqual(['d at 0', 'b at 10', 'a at 20', 'c at 20']);
      });
    });

    it('tells virtual time', () => {
      faked((tick) => {
        const before = chronometerScheduler.monotonic();
        tick(1500);
        expect([chronometerScheduler.now() - start, chronometerScheduler.monotonic() - before]).toEqual([
          1500, 1500,
        ]);
      });
    });

    it('ticks an interval until it is unsubscribed', () => {
      faked((tick) => {
        const subscription = interval(1000, chronometerScheduler).subscribe(record);
        tick(3500);
        subscription.unsubscribe();
        tick(5000);
      });
      expect(log).toEqual(['0 at 1000', '1 at 2000', '2 at 3000']);
    });

    it('does not drift with a fractional period', () => {
      faked((tick) => {
        const subscription = interval(2.5, chronometerScheduler).subscribe(record);
        tick(1000);
        subscription.unsubscribe();
      });
      expect([log.length, log.at(-1)]).toEqual([400, '399 at 1000']);
    });

    it('fires timer(30 days) in 30 days', () => {
      faked((tick) => {
        timer(30 * DAY, chronometerScheduler).subscribe(record);
        tick(31 * DAY);
      });
      expect(log).toEqual([`0 at ${30 * DAY}`]);
    });

    it('is followed in this by a scheduler made before, but not by one with a clock of its own', () => {
      const daemon = new ChronometerScheduler({ daemon: true });
      const own = virtualTime();
      faked((tick) => {
        daemon.schedule(record, 10, 'daemon');
        own.scheduler.schedule(record, 10, 'own');
        tick(50);
        own.clock.advance(10);
        expect(own.scheduler.now()).toBe(10);
      });
      expect(log).toEqual(['daemon at 10', 'own at 50']);
    });

    it(
      'leaves real work that was pending to real time',
      async () => {
        const real = firstValueFrom(timer(5, chronometerScheduler));
        const pending = chronometerScheduler.pending;
        faked((tick) => {
          chronometerScheduler.schedule(record, 10, 'virtual');
          tick(DAY);
          expect([log, chronometerScheduler.pending]).toEqual([['virtual at 10'], pending]);
        });
        await expectAsync(real).toBeResolvedTo(0);
      },
      PATIENCE,
    );

    it(
      'can cancel real work, and is back on real time afterwards',
      async () => {
        const real = chronometerScheduler.schedule(record, 1, 'cancelled');
        faked(() => real.unsubscribe());
        await firstValueFrom(timer(2, chronometerScheduler));
        expect(log).toEqual([]);
      },
      PATIENCE,
    );
  });
}

for (const [name, install] of Object.entries(FAKES)) {
  describe(`while ${name} stays installed, chronometerScheduler`, () => {
    let fake;
    afterEach(() => fake.remove());

    it(
      'keeps a real interval, and what it schedules, on real time',
      async () => {
        const before = Date.now();
        const real = interval(1, chronometerScheduler).pipe(take(3), delay(1, chronometerScheduler));
        const readings = [];
        const done = real.forEach(() => readings.push(chronometerScheduler.now()));
        fake = install();
        fake.setDate(new Date(0));
        await done;
        expect(readings.map((reading) => reading >= before)).toEqual([true, true, true]);
      },
      PATIENCE,
    );

    it('does not run virtual work on real time', async () => {
      fake = install();
      const log = [];
      chronometerScheduler.schedule(() => log.push('ran'));
      await hostTurn();
      await hostTurn();
      expect(log).toEqual([]);
      fake.tick(0);
      expect(log).toEqual(['ran']);
    });

    it("takes its turn among the test's other timers", () => {
      fake = install();
      const log = [];
      chronometerScheduler.schedule(() => log.push(1), 10);
      setTimeout(() => log.push(2), 10);
      chronometerScheduler.schedule(() => log.push(3), 10);
      fake.tick(10);
      expect(log).toEqual([1, 2, 3]);
    });

    for (const jump of [-DAY, DAY + 3]) {
      it(`keeps an interval's ticks when the date jumps by ${jump} ms`, () => {
        fake = install();
        let ticks = 0;
        const subscription = interval(10, chronometerScheduler).subscribe(() => ticks++);
        fake.tick(15);
        fake.setDate(new Date(Date.now() + jump));
        const counts = [4, 1, 9, 1].map((time) => (fake.tick(time), ticks));
        subscription.unsubscribe();
        expect(counts).toEqual([1, 2, 2, 3]);
      });
    }

    // The two are told apart by their readings, so the fake's date must not be the epoch.
    it('follows TestScheduler.run inside it', () => {
      fake = install();
      if (Date.now() === 0) fake.setDate(new Date(DAY));
      marbles(({ expectObservable }) => {
        expectObservable(timer(3, chronometerScheduler)).toBe('---(a|)', { a: 0 });
      });
    });
  });
}

describe('in a marble spec, chronometerScheduler', () => {
  it('stands in for asyncScheduler', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('   -ab----c----d---|');
      const subscription = '  ^------------!';
      const expected = '      -----b----c---';
      expectObservable(source.pipe(debounceTime(3, chronometerScheduler)), subscription).toBe(expected);
      expectSubscriptions(source.subscriptions).toBe(subscription);
    });
  });

  it("takes its turn among RxJS's own timers", () => {
    const log = [];
    marbles(() => {
      chronometerScheduler.schedule(() => log.push(1), 10);
      asyncScheduler.schedule(() => log.push(2), 10);
      chronometerScheduler.schedule(() => log.push(3), 10);
    });
    expect(log).toEqual([1, 2, 3]);
  });

  it('runs the actions that are due with one that throws', async () => {
    const log = [];
    marbles(() => {
      chronometerScheduler.schedule(() => {
        throw 'broken';
      });
      chronometerScheduler.schedule(() => log.push('neighbour'));
    });
    expect(log).toEqual(['neighbour']);
    expect((await takeReports()).thrown).toEqual(['broken']);
  });
});

describe('work that a test left on its fake clock', () => {
  it(
    'does not run in the next test, nor on real time',
    async () => {
      const log = [];
      let left;
      RUNNERS["Sinon's timers at the epoch"](
        () => (left = chronometerScheduler.schedule(() => log.push('left'), 1)),
      );
      RUNNERS["Sinon's timers at the epoch"]((tick) => {
        chronometerScheduler.schedule(() => log.push('next'), 5);
        tick(10);
      });
      await firstValueFrom(timer(2, chronometerScheduler));
      left.unsubscribe();
      expect(log).toEqual(['next']);
    },
    PATIENCE,
  );
});
