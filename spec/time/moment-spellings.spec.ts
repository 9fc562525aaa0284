import { parseMoment } from '../../src/time/moment.js';

const read = (text) => new Date(parseMoment(text, 'UTC')(0));

const SPELLINGS = {
  '2026-03-04T13:00Z': {
    HTTP: ['Wed, 04 Mar 2026 13:00:00 GMT', 'Wednesday, 04-Mar-26 13:00:00 GMT', 'Wed Mar  4 13:00:00 2026'],
    mail: [
      'Wed, 4 Mar 2026 14:00:00 +0100',
      'Wed, 4 Mar 2026 14:00:00 +0100 (CET)',
      '4 Mar 2026 13:00 UT',
      'Wed, 04 Mar 2026 08:00:00 EST',
      'Wed, 04 Mar 2026 05:00:00 PST',
    ],
    JavaScript: [
      'Wed Mar 04 2026 14:00:00 GMT+0100 (Central European Standard Time)',
      'Wed Mar 04 2026 14:00:00 GMT+0100 (heure normale d’Europe centrale)',
      'Wed Mar 04 2026 10:00:00 GMT-0300 (GMT-03:00)',
      'Wed Mar 04 2026 18:30:00 GMT+0530 (IST)',
      '"2026-03-04T13:00:00.000Z"',
      '+002026-03-04T13:00:00.000Z',
    ],
    Intl: [
      'Wednesday, March 4, 2026 at 1:00:00\u202fPM Coordinated Universal Time',
      'Wednesday 4 March 2026 at 14:00:00 Central European Standard Time',
      'March 4, 2026 at 6:30:00 p.m. GMT+5:30',
      '2026-03-04, 8:00:00 a.m. GMT\u22125',
      'March 4, 2026 at 1 in the afternoon',
      'March 4, 2026 at 8:00:00 AM Colombia Standard Time',
      'March 4, 2026 at 5:00 AM Pacific Time',
      'March 4, 2026 at 6:00 AM Mountain Time',
      'March 4, 2026 at 4:00 AM Alaska Time',
      'March 4, 2026 at 3:00 AM HAST',
      'March 4, 2026 at 2:00 PM Germany Time',
      '\u200eMarch\u200e \u200e4\u200e, \u200e2026 \u200e1\u200e:\u200e00\u200e \u200ePM',
    ],
    Java: ['Wed Mar 04 14:00:00 CET 2026', 'Wed Mar 04 15:00:00 GMT+02:00 2026', 'Mar 4, 2026, 1:00:00 PM'],
    Go: [
      '2026-03-04 14:00:00 +0100 CET',
      '2026-03-04 13:00:00 +0000 UTC m=+0.000012345',
      '2026-03-04 21:00:00 +0800 CST',
      '2026-03-04 10:00:00 -0300 -03',
      '2026-03-04 16:00:00 +0300 TRT',
      '04 Mar 26 13:00 UTC',
    ],
    '.NET': ['Wednesday, March 4, 2026 1:00:00 PM', '2026-03-04 13:00:00Z', '/Date(1772629200000+0100)/'],
    Windows: ['Wed 03/04/2026 13:00:00.00'],
    PHP: ['Wednesday, 04-Mar-2026 13:00:00 UTC', '2026-03-04 14:00:00.000000 Europe/Berlin'],
    Ruby: ['Wed, 04 Mar 2026 14:00:00.000000000 CET +01:00'],
    databases: [
      'Wed Mar 04 14:00:00.000 2026 CET',
      'Mar  4 2026  1:00:00:000PM',
      '04-MAR-26 01.00.00.000000 PM +00:00',
      '2026-03-04-13.00.00.000000',
      '04MAR2026:13:00:00',
      '20260304130000',
      '202603041300Z',
      '4 Mar 2026 08:00:00-05',
    ],
    git: ['Wed Mar 4 14:00:00 2026 +0100', '1772629200 +0100'],
    date: [
      'Wed Mar  4 01:00:00 PM UTC 2026',
      'Wed  4 Mar 10:00:00 -03 2026',
      'Wed Mar 4 16:00 MSK 2026',
      '@1772629200',
    ],
    'logs and files': [
      '04/Mar/2026:14:00:00 +0100',
      '[04/Mar/2026:13:00:00 +0000]',
      '2026:03:04 13:00:00',
      '2026-03-04_13-00-00',
      '2026-03-04T13-00-00Z',
      '20260304-130000',
      '2026-Mar-04 13:00:00',
    ],
    'ISO 8601': [
      '20260304T130000Z',
      '20260304T1400+01',
      '2026-03-04T13Z',
      '2026-W10-3T13:00',
      '2026W103T1300Z',
      '2026-063T13:00',
    ],
    people: [
      '2026/3/4 13:00',
      'Wed 04.03.26 13:00',
      '2026.03.04 13.00',
      '2026-03-04 1300',
      '2026-03-04 (Wed) 13:00',
      '4 March 2026 13h',
      "4 Mar '26 13:00",
      '4. March 2026, 13:00h',
      'the 4th of March, 2026 at 1pm',
      'Weds. Mar. 4th 2026 @ 1 p.m.',
      'March 4, 2026 - 13:00',
      '1pm on Wednesday, March 4, 2026',
      '8am EST, March 4 2026',
      '13h 4 March 2026',
      '14:00 - 4 March 2026 (Europe/Berlin)',
      '4 March 2026, noon UTC-1',
      '4 March 2026 1300 hrs',
      '2026-03-04 14:00 (UTC + 01:00)',
      '2026-03-04 18:30 IST Asia/Kolkata',
      '2026-03-04 08:00 EST5EDT',
      '2026-03-04 22:00 Japan',
      '4 March 2026, 1pm UK time',
      '4 March 2026, 8am New York time',
      'March 4, 2026 6am MT',
      'March 4, 2026 at 10 at night JST',
      '1:00 PM · Mar 4, 2026',
      'Mar 4, 2026 08:00 AM Eastern Time (US and Canada)',
    ],
  },
  '2026-03-25T13:00Z': {
    'those who put the day first': ['25.03.2026 13:00', '25/3/2026, 1:00 pm', '25-03-2026 13:00'],
    'those who put the month first': ['3/25/2026 1:00:00 PM', '3/25/26, 1:00 PM', '03-25-2026 13:00'],
  },
  '2026-04-04T13:00Z': { 'either of them': ['04/04/2026 13:00'] },
  '2027-01-01T00:00Z': { 'ISO 8601': ['2026-12-31T24:00', '20261231T240000Z', '2026-W53-5T00:00'] },
  '2026-07-04T13:00Z': {
    people: [
      'July 4, 2026 9am ET',
      'July 4, 2026 7am MT',
      'July 4, 2026 5am Alaska Time',
      '4 July 2026 2pm London time',
      'July 4, 2026 8am EST',
      '4 July 2026 15:00 CEST',
      '2026-07-04 14:00:00 +0100 CET',
    ],
  },
  '1994-11-06T08:49:37Z': { HTTP: ['Sunday, 06-Nov-94 08:49:37 GMT'] },
  '1970-01-01T00:00Z': {
    'JavaScript in London': ['Thu Jan 01 1970 01:00:00 GMT+0100 (Greenwich Mean Time)'],
  },
  '1969-12-31T23:59:58.500Z': { date: ['@-1.5'] },
};

describe('a moment', () => {
  for (const [expected, byWriter] of Object.entries(SPELLINGS)) {
    for (const [writer, texts] of Object.entries(byWriter)) {
      for (const text of texts) {
        it(`written "${text}" by ${writer} is ${expected}, in any case and spacing`, () => {
          const respellings = [
            text.toUpperCase(),
            text.toLowerCase(),
            ` ${text.replaceAll(' ', '\u00a0\t')}\n`,
          ];
          for (const each of [text, ...respellings])
            expect(read(each)).withContext(each).toEqual(new Date(expected));
        });
      }
    }
  }

  for (const [cause, texts] of [
    [
      /weekday fits/,
      [
        'Thu, 04 Mar 2026 13:00:00 GMT',
        'Thursday, 04-Mar-26 13:00:00 GMT',
        'Mon 03/04/2026 13:00',
        'Fri 04.03.2026 13:00',
      ],
    ],
    [
      /stands for several zones/,
      [
        'Wed Mar 04 13:00:00 IST 2026',
        '2026-07-04 13:00 BST',
        'Wed, 04 Mar 2026 13:00:00 CST',
        '2026-03-04 13:00 AST',
      ],
    ],
    [/day and month could be either way round/, ['03/04/2026 13:00', '3/4/26, 1:00 PM', '13:00 4.3.2026']],
    [
      /year could be the first number or the last/,
      ['25/03/26 13:00', 'Wed 25/03/26 13:00', '26-03-25 13:00'],
    ],
    [/seconds or milliseconds: give { epochMilliseconds }/, ['1772629200', '1772629200000', '1772629200.5']],
    [
      /a date that exists/,
      [
        '31 April 2026 13:00',
        '31/04/26 13:00',
        '13/13/2026 13:00',
        '2025-W53-1T13:00',
        '2026-366T13:00',
        '+275761-01-01T00:00 Asia/Tokyo',
      ],
    ],
    [/a date with its year/, ['Mar  4 13:00:00', '4 March 10 am', '13:00 4 March -0500']],
    [
      /a date with a time of day/,
      ['4 March 2026', '20260304', 'Wed, 04 Mar 2026', '2026-03-04-05:00', '2026-03-04T13.50'],
    ],
    [/a sign before its offset/, ['2026-03-04T13:00:00 01:00']],
    [
      /offset agrees with/,
      [
        '2026-03-04 13:00:00 +0200 CET',
        '2026-03-04 13:00 +0100 UTC',
        '2026-03-04 13:00 +0100 (EST)',
        'Wed Mar 04 2026 13:00:00 GMT+0500 (Central European Standard Time)',
        '2026-07-04 13:00 CET Europe/Berlin',
      ],
    ],
    [/ambiguous in summer/, ['2026-07-04 13:00 CET']],
    [/"Middle Earth Time" is not a known/, ['2026-03-04 13:00 Middle Earth Time', '13:00 Middle Earth Time']],
    [
      /looks like a range/,
      ['March 4, 2026 10:00-11:00', '4 Mar 2026 1pm-2pm', '10:00-11', 'March 4, 2026 10:00:00-11:00:00'],
    ],
    [/two digits or four/, ['260304130000Z', '200304130000Z']],
    [/straight after the time/, ['2026-03-04 9:00 UTC night', '2026-03-04 1:00 +0100 (PM)', '1:00 EST pm']],
    [/hour .* from 6 to 11/, ['March 4, 2026 at 1 at night', 'March 4, 2026 at 12:30 at night']],
    [/"DST" is not a known/, ['2026-07-04 13:00 GMT DST', '2026-07-04 13:00 EST (DST)']],
    [/known only with a date/, ['9:00 Colombia Standard Time']],
    [/not in use at that time/, ['2026-07-04 13:00 Azores Standard Time']],
    [
      /"(9:5|9-10am|half past one)" cannot be read/,
      ['2026-03-04 9:5', 'March 4, 2026 9-10am', '4 March 2026 half past one'],
    ],
    [/"März" cannot be read/, ['4 März 2026 13:00']],
    [/not a day, a month and a year/, ['March 2026 13:00']],
    [/in one zone/, ['2026-03-04 13:00 Europe/Berlin Asia/Tokyo']],
    [
      /not a known time zone/,
      ['2026-03-04 13:00 Europe/Berln', '2026-03-04 13:00 XYZ', '2026-03-04 13:00:00+01 BC'],
    ],
    [/could start the day or end it/, ['March 4, 2026 at midnight', '3/25/2026, 24:00:00']],
    [/relative to the present/, ['tomorrow 9:00', 'in 5 minutes', 'next Monday at 9am']],
    [/"14:00" cannot be read/, ['13:00 14:00']],
  ]) {
    for (const text of texts) {
      it(`written "${text}" is refused with its cause`, () => {
        expect(() => read(text)).toThrowError(RangeError, cause);
      });
    }
  }
});
