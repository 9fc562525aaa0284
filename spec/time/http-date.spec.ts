import fc from 'fast-check';
import { parseHttpDate } from '../../src/time/http-date.js';
import { parseMoment } from '../../src/time/moment.js';
import { mistype, typo } from './typos.js';

const OPTIONS = { seed: 20260304, numRuns: 1000 };
const instant = fc.nat(2 ** 31 - 1).map((seconds) => seconds * 1000);

describe('parseHttpDate', () => {
  for (const text of [
    'Sun, 06 Nov 1994 08:49:37 GMT',
    'Sunday, 06-Nov-94 08:49:37 GMT',
    'Sun Nov  6 08:49:37 1994',
    ' sun, 6 nov 1994 08:49:37 utc ',
    'Sun, 06 Nov 1994 08:49:37 +0000',
  ]) {
    it(`reads "${text}"`, () => expect(parseHttpDate(text)).toBe(784_111_777_000));
  }

  it('reads a leap second as the start of the next minute', () => {
    expect(parseHttpDate('Sat, 31 Dec 2016 23:59:60 GMT')).toBe(Date.UTC(2017, 0, 1));
  });

  for (const text of [
    '',
    '120',
    '1994-11-06T08:49:37Z',
    'Mon, 06 Nov 1994 08:49:37 GMT',
    'Thu, 31 Nov 1994 08:49:37 GMT',
    'Sun, 06 Nox 1994 08:49:37 GMT',
    'Sun, 06 Nov 1994 24:49:37 GMT',
    'Sun, 06 Nov 1994 08:60:37 GMT',
    'Sun, 06 Nov 1994 08:49:61 GMT',
    'Sun, 06 Nov 1994 08:49:37 CET',
  ]) {
    it(`gives undefined for "${text}"`, () => expect(parseHttpDate(text)).toBeUndefined());
  }

  it('reads back any date that the host prints for HTTP', () => {
    const property = fc.property(instant, (time) => {
      expect(parseHttpDate(new Date(time).toUTCString())).toBe(time);
    });
    fc.assert(property, { ...OPTIONS, numRuns: 200 });
  });

  it('gives for a mistyped date what the parser of moments does, or undefined', () => {
    let read = 0;
    const property = fc.property(instant, typo('0159:- x'), (time, typo) => {
      const text = mistype(new Date(time).toUTCString(), typo);
      const answer = parseHttpDate(text);
      // Only HTTP has leap seconds, and only it looks no further than the start of a weekday.
      if (answer === undefined || /:60 |^\w{4}/.test(text)) return true;
      read++;
      return answer === parseMoment(text, 'UTC')(0);
    });
    fc.assert(property, OPTIONS);
    expect(read).toBeGreaterThan(50);
  });
});
