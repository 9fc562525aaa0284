import { VirtualClock } from '../../src/testing/index.js';

describe('a VirtualClock', () => {
  let clock, log;
  const readings = () => ({ now: clock.now(), monotonic: clock.monotonic() });
  const ring = (name, delay) => clock.setTimer(() => log.push(`${name} at ${clock.monotonic()}`), delay);

  beforeEach(() => {
    clock = new VirtualClock(new Date(5000));
    log = [];
  });

  it('starts at the date that it is given, or else at the epoch', () => {
    expect(readings()).toEqual({ now: 5000, monotonic: 0 });
    clock = new VirtualClock();
    expect(readings()).toEqual({ now: 0, monotonic: 0 });
  });

  for (const method of ['advance', 'advanceAsync']) {
    describe(`in ${method}`, () => {
      it('moves both clocks by a duration', async () => {
        await clock[method]({ seconds: 1, milliseconds: 500 });
        await clock[method](0.5);
        expect(readings()).toEqual({ now: 6500.5, monotonic: 1500.5 });
      });

      it('fires each timer at its own moment, ties in the order set, up to and including the end', async () => {
        Object.entries({ a: 20, b: 10, c: 20, d: 21, e: 0, f: -5 }).forEach(([name, delay]) =>
          ring(name, delay),
        );
        expect(log).toEqual([]);
        await clock[method](20);
        expect(log).toEqual(['e at 0', 'f at 0', 'b at 10', 'a at 20', 'c at 20']);
      });

      it('fires the timers that timers set', async () => {
        clock.setTimer(() => (ring('inside', 5), ring('beyond', 11)), 10);
        await clock[method](20);
        expect(log).toEqual(['inside at 15']);
      });

      it('is not set back when a timer stalls it past the end', async () => {
        clock.setTimer(() => clock.stall(50), 10);
        ring('held up', 20);
        ring('beyond', 21);
        await clock[method](20);
        expect([log, clock.monotonic()]).toEqual([['held up at 60'], 60]);
      });

      it("passes a timer's error to the test, and can go on from there", async () => {
        clock.setTimer(() => {
          throw 'broken';
        }, 10);
        ring('next', 15);
        await expectAsync((async () => clock[method](20))()).toBeRejectedWith('broken');
        await clock[method](5);
        expect(log).toEqual(['next at 15']);
      });
    });
  }

  it('lets no promise run in advance', async () => {
    clock.setTimer(() => Promise.resolve().then(() => log.push('promise')), 10);
    ring('timer', 20);
    clock.advance(20);
    await Promise.resolve();
    expect(log).toEqual(['timer at 20', 'promise']);
  });

  it('lets promise chains of any length run before, between and after the timers in advanceAsync', async () => {
    (async () => {
      for (let round = 0; round < 3; round++) {
        for (let link = 0; link < 1000; link++) await undefined;
        log.push(clock.monotonic());
        await new Promise((resolve) => clock.setTimer(resolve, 10));
      }
    })();
    await clock.advanceAsync(20);
    expect(log).toEqual([0, 10, 20]);
  });

  it('needs no tick of a fake clock to finish advanceAsync', async () => {
    jasmine.clock().install().mockDate();
    try {
      ring('a', 10);
      await clock.advanceAsync(10);
    } finally {
      jasmine.clock().uninstall();
    }
    expect(log).toEqual(['a at 10']);
  });

  it('cancels a timer, and no other however often or late that is asked', () => {
    const [cancelFired, cancel] = [ring('fired', 5), ring('cancelled', 10), ring('kept', 10)];
    clock.advance(5);
    for (const call of [cancel, cancel, cancelFired]) call();
    clock.advance(5);
    expect(log).toEqual(['fired at 5', 'kept at 10']);
  });

  it('moves both clocks in stall, and fires the overdue timers only at the next advance', () => {
    ring('a', 10);
    clock.stall({ seconds: 1 });
    expect([log, readings()]).toEqual([[], { now: 6000, monotonic: 1000 }]);
    clock.advance(0);
    expect(log).toEqual(['a at 1000']);
  });

  for (const [method, argument, now] of [
    ['sleep', { seconds: 1 }, 6003],
    ['setWallTime', new Date(9000), 9000],
    ['setWallTime', new Date(-9000), -9000],
  ]) {
    it(`moves only the wall clock, to ${now}, in ${method}`, () => {
      ring('a', 10);
      clock.advance(3);
      clock[method](argument);
      expect(readings()).toEqual({ now, monotonic: 3 });
      clock.advance(7);
      expect([log, clock.now()]).toEqual([['a at 10'], now + 7]);
    });
  }

  for (const method of ['advance', 'advanceAsync', 'stall', 'sleep']) {
    it(`refuses a bad duration in ${method}, and stays where it is`, () => {
      expect(() => clock[method](-1)).toThrowError(RangeError, /^Expected duration .*, got -1$/);
      expect(() => clock[method](Infinity)).toThrowError(
        RangeError,
        'Expected duration to be finite, got Infinity',
      );
      expect(() => clock[method]('1s')).toThrowError(TypeError, /^Expected duration .*, got "1s"$/);
      expect(readings()).toEqual({ now: 5000, monotonic: 0 });
    });
  }

  for (const bad of [0, '2026-01-01', new Date(NaN)]) {
    it(`refuses ${bad} as a date`, () => {
      expect(() => new VirtualClock(bad)).toThrowError(TypeError, /^Expected start to be a valid Date, got /);
      expect(() => clock.setWallTime(bad)).toThrowError(TypeError, /^Expected date to be a valid Date, got /);
      expect(clock.now()).toBe(5000);
    });
  }
});
