import { Temporal } from 'temporal-polyfill';
import { toLimit, toMilliseconds, toPeriod } from '../../src/time/duration.js';

describe('a duration', () => {
  for (const [duration, milliseconds] of [
    [0, 0],
    [1.5, 1.5],
    [Infinity, Infinity],
    [{ weeks: 1, days: 1 }, 691_200_000],
    [{ hours: 1, minutes: 1, seconds: 1.5, milliseconds: 1 }, 3_661_501],
    [{ microseconds: 500, nanoseconds: 250_000 }, 0.75],
    [{ months: 0, days: undefined, seconds: 1 }, 1000],
    [Temporal.Duration.from('PT1M30S'), 90_000],
  ]) {
    it(`of ${JSON.stringify(duration)} lasts ${milliseconds} ms`, () => {
      expect(toMilliseconds(duration, 'delay')).toBe(milliseconds);
    });
  }

  for (const [what, duration, errorClass, message] of [
    ['a string', '5s', TypeError, /delay to be a number, got "5s"/],
    ['null', null, TypeError, /delay .* got null/],
    ['NaN', NaN, RangeError, /delay .* got NaN/],
    ['negative', -1, RangeError, /delay to be zero or more, got -1/],
    ['negative in one part', { minutes: 1, seconds: -1 }, RangeError, /delay\.seconds/],
    ['text in one part', { seconds: '5' }, TypeError, /delay\.seconds to be a number/],
    ['misspelt', { second: 5 }, TypeError, /unit of delay .* got "second"/],
    ['in months', { months: 1 }, TypeError, /got "months"/],
    ['in Temporal years', Temporal.Duration.from('P1Y'), TypeError, /got "years"/],
    ['empty', {}, TypeError, /delay to be a duration/],
    ['a Date', new Date(0), TypeError, /delay to be a duration/],
  ]) {
    it(`is refused when it is ${what}`, () => {
      expect(() => toMilliseconds(duration, 'delay')).toThrowError(errorClass, message);
    });
  }

  it('must exceed zero to be a period', () => {
    expect(toPeriod({ seconds: 1 }, 'period')).toBe(1000);
    expect(() => toPeriod({ seconds: 0 }, 'period')).toThrowError(
      RangeError,
      /period to be longer than zero/,
    );
  });

  it('means never when a limit is left out', () => {
    expect([toLimit(undefined, 'timeout'), toLimit(0, 'timeout')]).toEqual([Infinity, 0]);
  });
});
