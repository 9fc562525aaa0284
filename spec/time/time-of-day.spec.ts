import { dailyAt } from '../../src/time/daily-at.js';
import { parseMoment } from '../../src/time/moment.js';

const JUST_BEFORE_MIDNIGHT = Date.parse('2026-03-03T23:59:59.999Z');

describe('a time of day', () => {
  for (const [time, expected] of [
    ['13:00', '13:00'],
    ['9:05', '09:05'],
    ['00:00', '00:00'],
    ['13:52:07', '13:52:07'],
    ['13:52:00.250', '13:52:00.250'],
    ['13:52:00,25', '13:52:00.250'],
    ['13:52:01.007', '13:52:01.007'],
    ['13:52:00.250000000', '13:52:00.250'],
    ['13:52:00.250000001', '13:52:00.251'],
    ['23:59:59.999999999', '00:00'],
    ['1:30 pm', '13:30'],
    ['1:30PM', '13:30'],
    ['01:30:15 P.M.', '13:30:15'],
    ['1:30 p. m.', '13:30'],
    ['1:30 Am', '01:30'],
    ['9am', '09:00'],
    ['12:00 am', '00:00'],
    ['12:30 pm', '12:30'],
    ['1:30\u00a0pm', '13:30'],
    ['1:30\u202fPM', '13:30'],
    [' \t13 : 00 \n', '13:00'],
    ['13:00'.padEnd(200), '13:00'],
    ['24:00', '00:00'],
    ['noon', '12:00'],
    ['12 Noon', '12:00'],
    ['midday', '12:00'],
    ['MIDNIGHT', '00:00'],
    ['13h30', '13:30'],
    ['9 h 05', '09:05'],
    ['9h', '09:00'],
    ['13:00 hrs', '13:00'],
    ['1300 hours', '13:00'],
    ['1.30pm', '13:30'],
    ['1:30p', '13:30'],
    ['930am', '09:30'],
    ['at 5 pm', '17:00'],
    ["9 o'clock in the evening", '21:00'],
    ['T13:00', '13:00'],
    ['T130005', '13:00:05'],
    ['1300Z', '13:00'],
    ['13:00Z', '13:00'],
    ['13:00+01:00', '12:00'],
    ['13:00:00-05', '18:00'],
    ['13:00-05:00', '18:00'],
    ['1 pm UTC+2', '11:00'],
    ['9:00 Europe/Berlin', '08:00'],
    ['9am ET', '14:00'],
    ['noon JST', '03:00'],
    ['13:00:00 GMT+0100 (Central European Standard Time)', '12:00'],
    [{ hour: 0 }, '00:00'],
    [{ hour: 13, minute: 5 }, '13:05'],
    [{ hour: 13, minute: undefined, second: 9 }, '13:00:09'],
    [{ hour: 23, minute: 59, second: 59, millisecond: 250 }, '23:59:59.250'],
  ]) {
    it(`written ${JSON.stringify(time)} is ${expected}`, () => {
      const run = new Date(`2026-03-04T${expected}Z`);
      expect(dailyAt(time, { timeZone: 'UTC' }).nextRun(new Date(JUST_BEFORE_MIDNIGHT))).toEqual(run);
      expect(parseMoment(time, 'UTC')(JUST_BEFORE_MIDNIGHT)).toBe(run.getTime());
    });
  }

  for (const [text, cause] of [
    ['24:01', /hour .* from 0 to 23, got 24/],
    ['13:60', /minute .* from 0 to 59, got 60/],
    ['23:59:60', /second .* from 0 to 59, got 60/],
    ['13:00 pm', /hour .* from 1 to 12, got 13/],
    ['0:30 am', /hour .* from 1 to 12, got 0/],
    ['12 in the evening', /hour .* from 1 to 11, got 12/],
    ["9 o'clock", /needs am or pm/],
    ['9:00-10:00', /looks like a range/],
    ['9am-5pm', /looks like a range/],
    ['13:00-14:00', /looks like a range/],
    ['Monday 9:00', /a weekday alone/],
    ['9:00 IST', /several zones/],
    ['9:00+01:00[Europe/Berlin]', /an offset or a zone, but not both/],
    ...['', '9', '13', '1300', '9:5', '13.30', '13:30.5', '1 3:00', '-1:00', '1:30 p']
      .concat('1h30m', '9:00 – 10:00', '13:00:00.', '13:00:00.1234567890', '١٣:٠٠')
      .map((text) => [text, /to be a time of day/]),
  ]) {
    it(`written "${text}" is refused, quoted and with the cause`, () => {
      for (const parse of [dailyAt, parseMoment]) {
        expect(() => parse(text)).toThrowError(RangeError, cause);
        expect(() => parse(text)).toThrowMatching(({ message }) => message.includes(`"${text}"`));
      }
    });
  }

  for (const [what, time, errorClass, message] of [
    ['over 200 characters', '13:00'.padEnd(201), RangeError, /at most 200 characters .* "13:00/],
    ['a date and time', '2026-03-04T13:00', RangeError, /timeOfDay to be a time of day/],
    ['a number', 13, TypeError, /timeOfDay to be a time of day .* got 13/],
    ['missing', undefined, TypeError, /timeOfDay .* got undefined/],
    ['null', null, TypeError, /timeOfDay .* got null/],
    ['a Date', new Date(0), TypeError, /timeOfDay to be a time of day without a date/],
    ['without an hour', { minute: 5 }, TypeError, /hour of timeOfDay .* got undefined/],
    ['misspelt', { hour: 1, minutes: 5 }, TypeError, /field of timeOfDay .* got "minutes"/],
    ['text in one field', { hour: '13' }, TypeError, /hour of timeOfDay .* got "13"/],
    ['null in one field', { hour: 1, minute: null }, TypeError, /minute of timeOfDay .* got null/],
    ['fractional', { hour: 1.5 }, RangeError, /hour of timeOfDay .* whole .* got 1.5/],
    ['negative', { hour: 1, second: -1 }, RangeError, /second of timeOfDay .* got -1/],
    ['NaN', { hour: NaN }, RangeError, /hour of timeOfDay .* got NaN/],
    ['past the end of the day', { hour: 24 }, RangeError, /hour of timeOfDay .* got 24/],
  ]) {
    it(`is refused when it is ${what}`, () => {
      expect(() => dailyAt(time)).toThrowError(errorClass, message);
    });
  }
});
