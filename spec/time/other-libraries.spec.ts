import { DateTime, Duration } from 'luxon';
import { toMilliseconds } from '../../src/time/duration.js';
import { parseMoment } from '../../src/time/moment.js';

describe("Luxon's Duration", () => {
  for (const [what, duration, milliseconds] of [
    ['in parts', Duration.fromObject({ weeks: 1, seconds: 1.5 }), 604_801_500],
    ['with no parts', Duration.fromObject({}), 0],
    ['with parts of either sign', Duration.fromObject({ hours: 1 }).minus({ minutes: 10 }), 3_000_000],
    ['with zero months', Duration.fromMillis(5000).shiftToAll(), 5000],
    ['between two dates', DateTime.fromMillis(7000).diff(DateTime.fromMillis(0)), 7000],
  ]) {
    it(`${what} is its length`, () => expect(toMilliseconds(duration, 'delay')).toBe(milliseconds));
  }

  for (const [what, duration, errorClass, message] of [
    ['in months', Duration.fromISO('P1M'), TypeError, /got "months"/],
    ['in quarters', Duration.fromObject({ quarters: 1, days: 1 }), TypeError, /got "quarters"/],
    ['negative', Duration.fromMillis(-1), RangeError, /zero or more, got -1/],
    ['invalid', Duration.fromISO('soon'), RangeError, /delay to be valid, got "unparsable"/],
  ]) {
    it(`is refused when it is ${what}`, () => {
      expect(() => toMilliseconds(duration, 'delay')).toThrowError(errorClass, message);
    });
  }
});

describe('the refusal says what to pass for', () => {
  it("Luxon's DateTime", () => {
    expect(() => parseMoment(DateTime.fromMillis(0))).toThrowError(TypeError, /pass its toJSDate\(\)/);
  });

  it('a date in the shape of Moment and Day.js', () => {
    const date = { day: () => 4, hour: () => 0, toDate: () => new Date(0) };
    expect(() => parseMoment(date)).toThrowError(TypeError, /pass its toDate\(\)/);
  });

  it('a duration in the shape of Moment and Day.js', () => {
    const duration = { months: () => 0, seconds: () => 5, asMilliseconds: () => 5000 };
    expect(() => toMilliseconds(duration, 'delay')).toThrowError(TypeError, /pass its asMilliseconds\(\)/);
  });
});
