import fc from 'fast-check';
import { DateTime, Info } from 'luxon';
import { show } from '../../src/argument/refuse.js';
import { parseMoment } from '../../src/time/moment.js';
import { mistype, typo } from './typos.js';

const OPTIONS = { seed: 20260304, numRuns: 60 };
const ZONES = ['UTC', 'Europe/Berlin', 'America/New_York', 'America/St_Johns', 'Asia/Kolkata', 'Asia/Tokyo'];

// Whole seconds from 1990 to 2058, spread evenly.
const instant = fc.noBias(fc.nat(2 ** 31 - 1)).map((seconds) => Date.UTC(1990, 0, 1) + seconds * 1000);
const zone = fc.constantFrom(...ZONES);
const local = (time, zone) => DateTime.fromMillis(time, { zone, locale: 'en-US' });

/** Forms in Luxon's notation, which reads them too. Those with no offset are printed in UTC. */
const FORMS = [
  "EEE, dd MMM yyyy HH:mm:ss 'GMT'",
  'EEE, d MMM yyyy HH:mm:ss ZZZ',
  "EEE MMM dd yyyy HH:mm:ss 'GMT'ZZZ",
  'EEE MMM d HH:mm:ss yyyy',
  'EEE MMM d HH:mm:ss yyyy ZZZ',
  "EEE MMM d hh:mm:ss a 'UTC' yyyy",
  "EEEE, dd-MMM-yy HH:mm:ss 'GMT'",
  'EEEE, MMMM d, yyyy h:mm:ss a',
  'EEE dd.MM.yyyy HH:mm:ss',
  "h:mm:ss a 'on' d MMMM yyyy",
  'dd/MMM/yyyy:HH:mm:ss ZZZ',
  'yyyy-MM-dd HH:mm:ss ZZZ',
  'yyyy/M/d H:mm:ss',
  'yyyy:MM:dd HH:mm:ss',
  "yyyyMMdd'T'HHmmssZZZ",
  "kkkk-'W'WW-E'T'HH:mm:ssZZ",
  "yyyy-ooo'T'HH:mm:ssZZ",
];
const print = (form, time, zone) => local(time, form.includes('Z') ? zone : 'UTC').toFormat(form);

const intl = (locale, options) => (time, timeZone) =>
  new Date(time).toLocaleString(locale, { ...options, timeZone });
const FIELDS = { year: 'numeric', day: 'numeric', hour: 'numeric', minute: '2-digit', second: '2-digit' };

const PRINTERS = {
  toISOString: (time) => new Date(time).toISOString(),
  toUTCString: (time) => new Date(time).toUTCString(),
  'String(date)': (time) => String(new Date(time)),
  'Intl, in full, for Americans': intl('en-US', { dateStyle: 'full', timeStyle: 'full' }),
  'Intl, in full, for Britons': intl('en-GB', { dateStyle: 'full', timeStyle: 'full' }),
  'Intl, at length': intl('en-US', { dateStyle: 'long', timeStyle: 'long' }),
  'Intl, for Canadians': intl('en-CA', { ...FIELDS, month: 'numeric', timeZoneName: 'shortOffset' }),
  'Intl, for Australians': intl('en-AU', { ...FIELDS, month: 'short', timeZoneName: 'longOffset' }),
  'Intl, for Indians': intl('en-IN', {
    ...FIELDS,
    month: 'long',
    weekday: 'short',
    timeZoneName: 'longOffset',
  }),
  "Go's String": (time, zone) => local(time, zone).toFormat('yyyy-MM-dd HH:mm:ss ZZZ ZZZZ'),
  'an offset and a region': (time, zone) => local(time, zone).toFormat('yyyy-MM-dd HH:mm:ssZZ z'),
  ...Object.fromEntries(FORMS.map((form) => [form, (time, zone) => print(form, time, zone)])),
};

/** The parser's answer, or the message of its refusal. An error that is no clear refusal is thrown on. */
function ask(text) {
  try {
    return parseMoment(text, 'UTC')(0);
  } catch (error) {
    const isClear = /^Expected .+ to be .+, got /.test(error.message) && error.message.includes(show(text));
    if (error instanceof RangeError && isClear) return error.message;
    throw error;
  }
}

describe('any instant', () => {
  for (const [name, print] of Object.entries(PRINTERS)) {
    it(`printed as ${name} is read back exactly, in any case`, () => {
      const property = fc.property(instant, zone, (time, zone) => {
        const text = print(time, zone);
        // Where a weekday fits both orders of day and month, refusing is right.
        if (name.includes('dd.MM') && /either way round/.test(ask(text))) return;
        // So it is where WebKit puts a Canadian's year last.
        const [, month, day] = /^(\d\d?)\/(\d\d?)\//.exec(text) ?? [];
        const expected = +day <= 12 && day !== month ? jasmine.stringMatching(/either way round/) : time;
        expect([text, text.toUpperCase(), text.toLowerCase()].map(ask))
          .withContext(text)
          .toEqual([expected, expected, expected]);
      });
      fc.assert(property, OPTIONS);
    });
  }

  it('printed in figures by Intl is read back exactly, unless its day could be a month', () => {
    const property = fc.property(instant, fc.constantFrom('en-US', 'en-GB', 'de-DE'), (time, locale) => {
      const { day, month } = local(time, 'UTC');
      const expected = day > 12 || day === month ? time : jasmine.stringMatching(/either way round/);
      expect(ask(intl(locale)(time, 'UTC'))).toEqual(expected);
    });
    fc.assert(property, { ...OPTIONS, numRuns: 200 });
  });
});

describe('a printed instant with a typo', () => {
  const UNITS = {
    y: 'year',
    k: 'weekYear',
    W: 'weekNumber',
    E: 'weekday',
    o: 'ordinal',
    M: 'month',
    d: 'day',
  };
  Object.assign(UNITS, { H: 'hour', h: 'hour', m: 'minute', s: 'second' });
  const OFFSET = /(?<=\d:\d\d.*|^\d{8}T?\d{4,6}[ ,]*)([+-]) ?(\d\d?):?(\d\d)?(?=( \d{4})?\W*$)/;

  /** What the text says to one who knows its form: its numbers, in that order, however they are set apart. */
  function readKnowing(form, text) {
    const [, sign, hours = 0, minutes = 0] = OFFSET.exec(text) ?? [];
    const [rest, fraction = 0] = text.replace(OFFSET, ' ').split(/(?<=:\d\d:\d\d|T\d{6})([.,]\d{1,9}$)/);
    const numbers = rest.match(form.includes('MMdd') ? /^\d{4}|\d\d/g : /\d+/g);
    const units = form
      .replace(/'.*?'|MMM+|EEE+/g, ' ')
      .match(/([ykWEoMdHhms])\1*/g)
      .map((token) => UNITS[token[0]])
      .filter((unit, _, all) => unit !== 'second' || numbers.length === all.length);
    const fields = Object.fromEntries(units.map((unit, index) => [unit, +numbers[index]]));
    if (form.includes('MMM'))
      fields.month = Info.months('short', { locale: 'en-US' }).findIndex((name) => text.includes(name)) + 1;
    if (fields.year < 100 && !/(?<!\d)00\d\d/.test(rest)) fields.year += fields.year < 69 ? 2000 : 1900;
    if (/[AP]/.test(text.replace(/Apr|Aug/, '')) || /\da\b/.test(text))
      fields.hour = (fields.hour % 12) + (text.includes('P') ? 12 : 0);
    const offset = (sign === '-' ? -1 : 1) * (hours * 60 + +minutes) * 60_000;
    return (
      DateTime.fromObject(fields, { zone: 'UTC' }) -
      offset +
      Math.ceil(`${fraction}`.replace(',', '.') * 1000)
    );
  }

  it('is what it was, is what its numbers now say, or is refused clearly', () => {
    const tally = { refused: 0, unchanged: 0, changed: 0 };
    const typos = typo('0123456789:-+,./ TZax');
    const property = fc.property(
      instant,
      zone,
      fc.constantFrom(...FORMS),
      typos,
      (time, zone, form, typo) => {
        const text = mistype(print(form, time, zone), typo);
        const answer = ask(text);
        const outcome = typeof answer === 'string' ? 'refused' : answer === time ? 'unchanged' : 'changed';
        tally[outcome]++;
        // A typo can turn one form into another, such as a week date into a plain one.
        const meant = /^\d{4}(-[ \d]?\d-\d\d?|\d{4})T/.test(text)
          ? `yyyy${text[4] === '-' ? '-MM-dd' : 'MMdd'} HH:mm:ss`
          : form;
        return outcome !== 'changed' || answer === readKnowing(meant, text);
      },
    );
    fc.assert(property, { ...OPTIONS, numRuns: 5000 });
    expect(Math.min(...Object.values(tally))).toBeGreaterThan(100);
  });
});
