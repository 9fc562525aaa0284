import { nextRunOf } from '../../src/time/schedule.js';

const HOUR = 3_600_000;
const everySecond = (after) => new Date((Math.floor(after / 1000) + 1) * 1000);

describe('a schedule that answers with a past time', () => {
  for (const until of [1, 1000, HOUR - 1, HOUR + 1234, 24 * HOUR]) {
    it(`for ${until} ms loses no run after that`, () => {
      const schedule = { nextRun: (after) => (after < until ? new Date(-5) : everySecond(after)) };
      expect(nextRunOf(schedule, 0)).toBe(everySecond(until).getTime());
    });
  }

  it('because it counts the present as next gives the run after that', () => {
    expect(nextRunOf({ nextRun: (after) => everySecond(after - 1) }, 1000)).toBe(2000);
  });

  it('keeps its last run, though a later question finds none left', () => {
    const nextRun = (after) => (after < 600 ? new Date(0) : after < 700 ? new Date(700) : null);
    expect([nextRunOf({ nextRun }, 0), nextRunOf({ nextRun }, 700)]).toEqual([700, undefined]);
  });

  it('and then has no run left is at its end', () => {
    expect(nextRunOf({ nextRun: (after) => (after < HOUR ? new Date(0) : null) }, 0)).toBeUndefined();
  });

  for (const [how, answer] of [
    ['with the same one', () => new Date(-1000)],
    ['lagging behind the question', (after) => new Date(after - 1000)],
  ]) {
    it(`for good, ${how}, is refused after a few questions`, () => {
      const nextRun = jasmine.createSpy().and.callFake(answer);
      expect(() => nextRunOf({ nextRun }, 0)).toThrowError(
        RangeError,
        'Expected the result of schedule.nextRun to be later than 1970-01-01T00:00:00.000Z, got "1969-12-31T23:59:59.000Z"',
      );
      expect(nextRun.calls.count()).toBeLessThan(30);
    });
  }
});
