import { Temporal as Polyfill } from 'temporal-polyfill';
import { dailyAt } from '../../src/time/daily-at.js';
import { toMilliseconds } from '../../src/time/duration.js';
import { parseMoment } from '../../src/time/moment.js';

const Temporal = globalThis.Temporal ?? Polyfill;

describe(`a value of ${globalThis.Temporal ? "the host's" : 'the polyfilled'} Temporal`, () => {
  const zoned = Temporal.ZonedDateTime.from('2026-10-25T02:30+01:00[Europe/Berlin]');

  it('that is an Instant or a ZonedDateTime is that instant, as is its text', () => {
    for (const moment of [zoned, zoned.toInstant(), `${zoned}`, `${zoned.toInstant()}`]) {
      expect(parseMoment(moment, 'Asia/Tokyo')(0)).toBe(Date.parse('2026-10-25T01:30Z'));
    }
  });

  it('that lies between two milliseconds is the later one', () => {
    const resolve = (nanoseconds) => parseMoment(new Temporal.Instant(nanoseconds))(0);
    expect([1_000_000n, 1_000_001n, -1_000_001n, -2_000_000n].map(resolve)).toEqual([1, 2, -1, -2]);
  });

  it('that is a PlainTime is a time of day, with its milliseconds and never early', () => {
    for (const [text, expected] of [
      ['00:00:01.250', 1250],
      ['00:00:01.250001', 1251],
      ['00:00:01.250000001', 1251],
    ]) {
      const time = Temporal.PlainTime.from(text);
      expect(parseMoment(time, 'UTC')(0)).toBe(expected);
      expect(dailyAt(time, { timeZone: 'UTC' }).nextRun(new Date(0))).toEqual(new Date(expected));
    }
  });

  it('that is a Duration is its length, and no moment', () => {
    const duration = Temporal.Duration.from('PT1H0.5S');
    expect(toMilliseconds(duration, 'delay')).toBe(3_600_500);
    expect(() => parseMoment(duration)).toThrowError(TypeError, /hour of moment/);
  });

  it('that has a date but no zone is refused as a moment, with the way out', () => {
    for (const plain of [zoned.toPlainDateTime(), zoned.toPlainDate()]) {
      expect(() => parseMoment(plain, 'UTC')).toThrowError(TypeError, /as a string, or add its zone/);
    }
    expect(parseMoment(`${zoned.toPlainDateTime()}`, 'UTC')(0)).toBe(Date.parse('2026-10-25T02:30Z'));
  });

  it('that has a date is refused as a time of day', () => {
    for (const dated of [zoned, zoned.toInstant(), zoned.toPlainDateTime(), zoned.toPlainDate()]) {
      expect(() => dailyAt(dated)).toThrowError(TypeError, /time of day without a date/);
    }
  });
});
