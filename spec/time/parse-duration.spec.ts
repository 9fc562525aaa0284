import fc from 'fast-check';
import { Duration as Luxon } from 'luxon';
import { Temporal } from 'temporal-polyfill';
import { Chronometer, ChronometerScheduler, parseDuration } from '../../src/index.js';
import { VirtualClock } from '../../src/testing/index.js';
import { mistype, typo } from './typos.js';

const OPTIONS = { seed: 20260304, numRuns: 300 };

describe('parseDuration', () => {
  for (const [expected, texts] of [
    [0, ['0s', '0ms', 'P0D', 'PT0S', '00:00:00']],
    [0.0015, ['1.5µs', '1.5 us', '1500ns', '1.5 microseconds']],
    [250, ['250ms', '250 millis', '.25s', '0,250 s', 'PT0.25S', 'PT0,25S', '0:00:00.2500000', '0:00.250']],
    [1005, ['1.005s', '1s 5ms', 'PT1.005S']],
    [1500, [' 1.5 Seconds ', '1,5s', '+1.5sec', '1 500 ms', '1_500ms', '1,500.0 ms', '1.5 second(s)']],
    [300_000, ['5min', '5 mins.', '5-minute', 'PT5M', '00:05:00', '0 days 00:05:00', '0h5m0s']],
    [1_800_000, ['half an hour', '1,800,000 ms']],
    [3_600_000, ['an hour', '1 hr', 'P0Y0M0DT1H0M0S', '0 years 0 mons 0 days 1 hours 0 mins 0.00 secs']],
    [
      5_400_000,
      ['1h30m', '1h 30min', '1h30', '30min 1h', '1.5h', '1 hour and 30 minutes', '@ 1 hour 30 mins'],
    ],
    [
      93_784_000,
      ['1 day, 2:03:04', '1 day 02:03:04', '1.02:03:04', '1:2:03:04', '1-02:03:04', '1 2:03:04', '26:03:04'],
    ],
    [93_784_005, ['1d 2h 3min 4s 5ms', '1 day, 2 hr, 3 min, 4 sec, 5 ms']],
    [129_600_000, ['P1DT12H', 'P1.5D', 'PT36H']],
    [30_000, ['"30s"', "'30s'", 'thirty seconds', 'half a minute', '0:30 min']],
    [330_000, ['5m30s', '5m:30s', '5:30 min', 'five and a half minutes', '5 min plus 30 s', '5m & 30s']],
    [900_000, ['fifteen minutes', 'a quarter of an hour', 'quarter hour', '1/4 h']],
    [2_700_000, ['forty-five minutes', 'forty five min', 'three quarters of an hour', '¾ h']],
    [5_400_000, ['an hour and a half', '1 1/2 hours', '1½h', '1:30 h', '1h:30m:00s', 'ninety minutes']],
    [691_200_000, ['1w 1d', 'P1W1D', '1 wk + 1 day']],
  ]) {
    for (const text of texts) {
      it(`reads "${text}" as ${expected} ms, in any case and spacing`, () => {
        for (const each of [text, text.toUpperCase(), text.toLowerCase(), text.replaceAll(' ', '\u202f ')]) {
          expect(parseDuration(each)).withContext(each).toBe(expected);
        }
      });
    }
  }

  for (const [cause, texts] of [
    [/has no unit/, ['5000', '0', '1.5', '1min 30', '5,000', 'PT5', '1.5h30', 'five']],
    [/hours and minutes, or minutes and seconds/, ['5:30', '1 day, 5:30']],
    [/months, which have no fixed length/, ['P1M', '1 month', '2mo', '1 mon 2 days']],
    [/years, which have no fixed length/, ['P1Y', '1y', '0.5 years']],
    [/minutes or months/, ['5M', '1d 5M', '1M 2d 3h', '2M 3d 4h 5s', '1M 3h', '1M 5m']],
    [/looks like a range/, ['5-10s', '5 - 10 min', '5s-10s', '5 to 10 minutes']],
    [/quarters, which have no fixed length/, ['a quarter', 'three quarters']],
    [/thousands or a fraction/, ['1,500ms']],
    [
      /not negative/,
      ['-5s', '\u22125s', '-PT5M', 'PT-5M', '-1 day, 23:00:00', '1 day -02:00:00', '5 min ago'],
    ],
    [/seconds once/, ['1s 2s', '5s 00:00:05']],
    [/below 60/, ['00:60:00', '00:00:60']],
    [/"parsecs" is not a known unit/, ['5 parsecs']],
    [/before its T/, ['P5S', 'PT1D']],
    [
      /a duration such as/,
      [
        '',
        ' ',
        'P',
        'PT',
        'P1DT',
        'soon',
        's',
        '1.2.3s',
        '5s!',
        '5s and',
        '1/3 h',
        'two half hours',
        '2 quarter hours',
        '11/2 h',
        'Infinity',
      ],
    ],
    [/at most 200 characters/, ['5s'.padEnd(201)]],
  ]) {
    for (const text of texts) {
      it(`refuses "${text}" with its cause`, () => {
        expect(() => parseDuration(text)).toThrowError(RangeError, cause);
      });
    }
  }

  it('refuses a setting that is missing, or is a number already', () => {
    expect(() => parseDuration(undefined)).toThrowError(TypeError, /a string .* got undefined/);
    expect(() => parseDuration(5000)).toThrowError(TypeError, /a string .* got 5000/);
  });

  const inParts = (length) =>
    Luxon.fromMillis(length, { locale: 'en-US' }).shiftTo(
      'days',
      'hours',
      'minutes',
      'seconds',
      'milliseconds',
    );
  const printers = [
    (length) => {
      const clock = new VirtualClock();
      const chronometer = new Chronometer({ scheduler: new ChronometerScheduler({ clock }) }).start();
      clock.advance(length);
      return `${chronometer}`;
    },
    (length) => `${Temporal.Duration.from({ milliseconds: length }).round({ largestUnit: 'days' })}`,
    (length) => Luxon.fromMillis(length).toISO(),
    (length) => Luxon.fromMillis(length).toFormat('hh:mm:ss.SSS'),
    (length) => Luxon.fromMillis(length).toFormat('d.hh:mm:ss.SSS'),
    ...['long', 'short', 'narrow'].map((unitDisplay) => (length) => inParts(length).toHuman({ unitDisplay })),
  ];
  const length = fc.nat(2_000_000_000);

  it('reads back exactly what a Chronometer, Temporal, Luxon and Intl print', () => {
    const property = fc.property(length, (length) =>
      printers.every((print) => parseDuration(print(length)) === length),
    );
    expect(() => fc.assert(property, OPTIONS)).not.toThrow();
  });

  it('agrees with Temporal on mistyped ISO 8601, and gives any other typo a length or a clear refusal', () => {
    let compared = 0;
    const property = fc.property(
      length,
      fc.constantFrom(...printers),
      typo('0159.,:-TSMHDP '),
      (length, print, typo) => {
        const text = mistype(print(length), typo);
        let answer;
        try {
          answer = parseDuration(text);
        } catch (error) {
          return error instanceof RangeError && /^Expected text to be .+, got "/.test(error.message);
        }
        if (!/^P(\d+D)?(T(\d+H)?(\d+M)?(\d+([.,]\d{1,3})?S)?)?$/.test(text))
          return answer >= 0 && answer < Infinity;
        compared++;
        return answer === Temporal.Duration.from(text).total('milliseconds');
      },
    );
    fc.assert(property, { ...OPTIONS, numRuns: 2000 });
    expect(compared).toBeGreaterThan(50);
  });
});
