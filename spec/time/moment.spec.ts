import { parseMoment } from '../../src/time/moment.js';

const NOW = Date.parse('2026-03-04T10:00Z');
const resolve = (moment, timeZone) => new Date(parseMoment(moment, timeZone)(NOW));

describe('a moment, with Tokyo as its time zone,', () => {
  for (const [moment, expected] of [
    ['20:00', '2026-03-04T11:00Z'],
    ['19:00', '2026-03-05T10:00Z'],
    [{ hour: 8 }, '2026-03-04T23:00Z'],
    ['2026-03-04T13:00', '2026-03-04T04:00Z'],
    ['2026-03-04 13:00:05.25', '2026-03-04T04:00:05.250Z'],
    [' 2026-03-04\u00a0 1:30\u202fPM ', '2026-03-04T04:30Z'],
    ['2026-03-04T13:00:00Z', '2026-03-04T13:00Z'],
    ['2026-03-04t13:00z', '2026-03-04T13:00Z'],
    ['2026-03-04 13:00:00 UTC', '2026-03-04T13:00Z'],
    ['2026-03-04T13:00:00.123456789Z', '2026-03-04T13:00:00.124Z'],
    ['2026-03-04T13:00+05:30', '2026-03-04T07:30Z'],
    ['2026-03-04T13:00:00.000-0330', '2026-03-04T16:30Z'],
    ['2026-03-04 13:00:00+01', '2026-03-04T12:00Z'],
    ['2026-03-04 13:00:00 -00:30', '2026-03-04T13:30Z'],
    ['2026-03-04 13:00 GMT+2', '2026-03-04T11:00Z'],
    ['2026-07-04T13:00[Europe/Berlin]', '2026-07-04T11:00Z'],
    ['2026-07-04T13:00[europe/berlin]', '2026-07-04T11:00Z'],
    ['2026-07-04T13:00+02:00[Europe/Berlin]', '2026-07-04T11:00Z'],
    ['2026-07-04T13:00Z[Europe/Berlin]', '2026-07-04T13:00Z'],
    ['2026-07-04T13:00Z[UTC]', '2026-07-04T13:00Z'],
    ['2026-07-04T13:00Z[UT]', '2026-07-04T13:00Z'],
    ['2026-07-04T13:00+02:00[GMT+02:00]', '2026-07-04T11:00Z'],
    ['2026-07-04T13:00-02:00[Etc/GMT+2]', '2026-07-04T15:00Z'],
    ['2026-07-04T13:00+02:00[+02:00]', '2026-07-04T11:00Z'],
    ['2026-07-04T13:00+02:00[!Europe/Berlin][u-ca=hebrew]', '2026-07-04T11:00Z'],
    ['1971-01-01T00:00-00:44:30[Africa/Monrovia]', '1971-01-01T00:44:30Z'],
    ['2026-03-29T02:30[Europe/Berlin]', '2026-03-29T01:30Z'],
    ['2026-03-29T02:59:59.9999[Europe/Berlin]', '2026-03-29T02:00Z'],
    ['2026-10-25T02:30[Europe/Berlin]', '2026-10-25T00:30Z'],
    ['2026-10-25T02:30+01:00[Europe/Berlin]', '2026-10-25T01:30Z'],
    ['2026-10-25T02:59:59.9999[Europe/Berlin]', '2026-10-25T01:00Z'],
    ['2026-10-25T02:59:59.9999+02:00[Europe/Berlin]', '2026-10-25T01:00Z'],
    ['2028-02-29T00:00Z', '2028-02-29T00:00Z'],
    ['0001-01-01T00:00Z', '0001-01-01T00:00Z'],
    ['9999-12-31T23:59:59', '9999-12-31T14:59:59Z'],
    [new Date(0), '1970-01-01T00:00Z'],
    [{ epochMilliseconds: 1000.25 }, '1970-01-01T00:00:01.001Z'],
  ]) {
    it(`written ${JSON.stringify(moment)} is ${expected}`, () => {
      expect(resolve(moment, 'Asia/Tokyo')).toEqual(new Date(expected));
    });
  }
});

describe('a moment', () => {
  it('is local when nothing names a zone', () => {
    expect(resolve('2026-07-04 13:00')).toEqual(new Date(2026, 6, 4, 13));
  });

  it('that is a time of day comes next after whichever present it is asked about', () => {
    const next = parseMoment('9:00', 'UTC');
    const nine = Date.parse('2026-03-04T09:00Z');
    expect([nine - 0.5, nine, nine - 1].map(next)).toEqual([nine, nine + 86_400_000, nine]);
  });

  it('is not moved by a later change to the object that gave it', () => {
    const [date, time] = [new Date(5), { hour: 1 }];
    const moments = [parseMoment(date, 'UTC'), parseMoment(time, 'UTC')];
    date.setTime(6);
    time.hour = 2;
    expect(moments.map((moment) => moment(0))).toEqual([5, 3_600_000]);
  });

  for (const [text, cause] of [
    ['2026-02-30', /a date that exists/],
    ['2026-02-29T13:00Z', /a date that exists/],
    ['2100-02-29T13:00Z', /a date that exists/],
    ['2026-13-01T13:00', /a date that exists/],
    ['2026-03-00T13:00', /a date that exists/],
    ['03/04/2026', /ambiguous/],
    ['3.4.2026 13:00', /ambiguous/],
    ['03-04-26', /ambiguous/],
    ['2026-03-04', /a date with a time of day/],
    ['2026-03-04T13', /a date with a time of day/],
    ['2026-03-04T13:00 01:00', /a date with a time of day/],
    ['2026-03-04T13:00 PST', /stands for several zones/],
    ['2026-03-04T24:01', /hour .* from 0 to 23/],
    ['2026-03-04T13:00+24:00', /valid offset/],
    ['2026-03-04T13:00+01:60', /valid offset/],
    ['2026-03-04T13:00+130', /valid offset/],
    ['2026-07-04T13:00+01:00[Europe/Berlin]', /offset agrees with Europe\/Berlin/],
    ['2026-03-29T02:30+01:00[Europe/Berlin]', /offset agrees with Europe\/Berlin/],
    ['2026-03-04T13:00Z[Europe/Berln]', /known time zone/],
    ['2026-03-04T13:00[]', /known time zone/],
    ['1772629200000', /ISO 8601/],
    ['tomorrow', /ISO 8601/],
  ]) {
    it(`written "${text}" is refused, quoted and with the cause`, () => {
      expect(() => parseMoment(text)).toThrowError(RangeError, cause);
      expect(() => parseMoment(text)).toThrowMatching(({ message }) => message.includes(`"${text}"`));
    });
  }

  for (const [what, moment, errorClass, message] of [
    ['over 200 characters', '2026-03-04T13:00Z'.padEnd(201), RangeError, /at most 200 characters/],
    ['a number, which could be a delay', 5000, TypeError, /moment to be a Date.* got 5000/],
    ['null', null, TypeError, /moment .* got null/],
    ['an invalid Date', new Date(NaN), RangeError, /moment to be a valid date/],
    ['beyond any Date', { epochMilliseconds: 9e15 }, RangeError, /valid date, got 9000/],
    ['epoch time as text', { epochMilliseconds: '5' }, TypeError, /a number, got "5"/],
    ['a duration', { hours: 5 }, TypeError, /field of moment .* got "hours"/],
    ['a date in fields', { year: 2026, month: 3, day: 4, hour: 1 }, TypeError, /as a string/],
  ]) {
    it(`is refused when it is ${what}`, () => {
      expect(() => parseMoment(moment)).toThrowError(errorClass, message);
    });
  }
});
