import { dailyAt } from '../../src/time/daily-at.js';
import { parseMoment } from '../../src/time/moment.js';

describe('a time zone', () => {
  for (const [timeZone, expected] of [
    ['Asia/Kolkata', '06:30'],
    ['Asia/Calcutta', '06:30'],
    ['US/Pacific', '19:00'],
    ['CET', '10:00'],
    ['EST', '17:00'],
    ['UTC', '12:00'],
    ['GMT', '12:00'],
    ['Z', '12:00'],
    ['+05:45', '06:15'],
    ['UTC-3', '15:00'],
    ['GMT+5:30', '06:30'],
    ['Etc/GMT+3', '15:00'],
  ]) {
    it(`named ${timeZone} has its July noon at ${expected} UTC`, () => {
      expect(parseMoment('2026-07-04 12:00', timeZone)(0)).toBe(Date.parse(`2026-07-04T${expected}Z`));
    });
  }

  for (const [timeZone, errorClass] of [
    ['Europe/Berln', RangeError],
    ['', RangeError],
    ['+25:00', RangeError],
    ['BST', RangeError],
    ['ist', RangeError],
    ['PST', RangeError],
    [null, TypeError],
    [2, TypeError],
  ]) {
    const quoted = JSON.stringify(timeZone);
    it(`given as ${quoted} is refused at the call, even where it would not be used`, () => {
      const message = `Expected timeZone to be a known time zone such as "Europe/Berlin", got ${quoted}`;
      expect(() => dailyAt('9:00', { timeZone })).toThrowError(errorClass, message);
      expect(() => parseMoment(new Date(0), timeZone)).toThrowError(errorClass, message);
      expect(() => parseMoment('2026-03-04T13:00Z', timeZone)).toThrowError(errorClass, message);
    });
  }
});
