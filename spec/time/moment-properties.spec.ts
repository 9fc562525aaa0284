import fc from 'fast-check';
import { Temporal as Polyfill } from 'temporal-polyfill';
import { show } from '../../src/argument/refuse.js';
import { parseMoment } from '../../src/time/moment.js';
import { mistype, typo } from './typos.js';

const Temporal = globalThis.Temporal ?? Polyfill;
const OPTIONS = { seed: 20260304, numRuns: 1000 };
const REFUSED = 'refused';
const NOW = Date.parse('2026-10-24T12:00Z');

const roundUp = (exact) =>
  exact.round({ smallestUnit: 'millisecond', roundingMode: 'ceil' }).epochMilliseconds;

function attempt(read) {
  try {
    return read();
  } catch {
    return undefined;
  }
}

function askTemporal(text, timeZone) {
  // Temporal has no 24:00, which is the start of the next day.
  const [, day = '', rest] = /^(?:(.{10})[t ])?24:00(?::00(?:[.,]0+)?)?(?![\d:.,])(.*)/i.exec(text) ?? [];
  if (rest !== undefined) {
    const nextDay = day && `${attempt(() => Temporal.PlainDate.from(day).add({ days: 1 }))}T`;
    return askTemporal(`${nextDay}00:00${rest}`, timeZone);
  }
  const inZone = (plain) => roundUp(plain.toZonedDateTime(timeZone).toInstant());
  const nextOccurrence = (time) =>
    ['2026-10-23', '2026-10-24', '2026-10-25', '2026-10-26']
      .map((date) => inZone(Temporal.PlainDate.from(date).toPlainDateTime(time)))
      .find((run) => run > NOW);
  const answer = /\[/.test(text)
    ? attempt(() => roundUp(Temporal.ZonedDateTime.from(text).toInstant()))
    : (attempt(() => roundUp(Temporal.Instant.from(text))) ??
      attempt(() => inZone(Temporal.PlainDateTime.from(text))) ??
      attempt(() => nextOccurrence(Temporal.PlainTime.from(text))));
  return answer ?? REFUSED;
}

/** The parser's answer. An error that is not a clear refusal is thrown on. */
function askParser(text, timeZone) {
  let moment;
  try {
    moment = parseMoment(text, timeZone);
  } catch (error) {
    const isClear = /^Expected .+ to be .+, got /.test(error.message);
    if (error instanceof RangeError && isClear && error.message.includes(show(text))) return REFUSED;
    throw error;
  }
  return moment(NOW);
}

const digits = (min, max) => fc.integer({ min, max }).map((n) => `${n}`.padStart(2, '0'));
const join = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((texts) => texts.join(''));
const maybe = (part) => fc.option(part, { nil: '', freq: 2 });

const zone = fc.constantFrom('Europe/Berlin', 'America/New_York', 'Australia/Lord_Howe', 'UTC');
const date = fc.oneof(
  join(digits(1980, 2030), '-', digits(0, 13), '-', digits(0, 32)),
  // The days on which those zones change their clocks.
  fc.constantFrom('2026-03-29', '2026-10-25', '2026-03-08', '2026-11-01', '2026-04-05', '2026-10-04'),
);
const time = join(
  fc.oneof(digits(0, 24), digits(1, 2)),
  ':',
  digits(0, 60),
  maybe(join(':', digits(0, 59), maybe(fc.stringMatching(/^[.,]\d{1,9}$/)))),
);
const offset = fc.constantFrom('Z', '+01:00', '+02', '-0400', '-05:00', '+10:30', '+11', '+24:00');
const dateTime = join(date, fc.constantFrom('T', 't', ' '), time, maybe(offset), maybe(join('[', zone, ']')));
const text = fc.oneof({ arbitrary: dateTime, weight: 4 }, { arbitrary: time, weight: 1 });

describe('the parser of moments', () => {
  it('accepts and refuses ISO 8601 text just as Temporal does, with the same answers', () => {
    const answers = [];
    const property = fc.property(text, zone, (text, timeZone) => {
      const answer = askParser(text, timeZone);
      answers.push(answer);
      return answer === askTemporal(text, timeZone);
    });
    fc.assert(property, OPTIONS);
    const refusals = answers.filter((answer) => answer === REFUSED).length;
    expect(refusals).toBeGreaterThan(100);
    expect(answers.length - refusals).toBeGreaterThan(500);
  });

  it('agrees with Temporal on mistyped text, or refuses it clearly', () => {
    // The parser allows stray spaces and commas, one-digit fields, offsets with only one of two colons,
    // other joints than T, a Z after the zone, and days counted through the year.
    const spellStrictly = (text) =>
      text
        .replace(/^,|,(?=[+-])/, '')
        .replace(/(\[.*\])Z$/, 'Z$1')
        .replace(/^(\d{4})-(\d{3})(?=t)/i, (_, year, day) =>
          Temporal.PlainDate.from(`${year}-01-01`).add({ days: day - 1 }),
        )
        .replace(
          /^ ?(\d{4}) ?- ?(\d\d?) ?- ?(\d\d?)[t ,-]+/i,
          (_, year, month, day) => `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}T`,
        )
        .replaceAll(' ', '')
        .replace(/(^|T)(\d:)/, '$10$2')
        .replace(/(:.*[+-])(\d(?!\d))/, '$10$2')
        .replace(/([+-]\d\d):?(\d\d):?(\d\d)/, '$1:$2:$3');
    let accepted = 0;
    const property = fc.property(text, typo('0159:-+.,TZ[]/ x'), zone, (correct, typo, timeZone) => {
      const mistyped = mistype(correct, typo);
      const answer = askParser(mistyped, timeZone);
      if (answer === REFUSED) return true;
      accepted++;
      // Temporal has no time of day in UTC.
      const [strict, isUtc] = spellStrictly(mistyped).split(/(?<=^[\d:.,]+)(Z)$/);
      return answer === askTemporal(strict, isUtc ? 'UTC' : timeZone);
    });
    fc.assert(property, { ...OPTIONS, numRuns: 3000 });
    expect(accepted).toBeGreaterThan(100);
  });

  it('reads any time as Intl prints it for Americans', () => {
    const { format } = new Intl.DateTimeFormat('en-US', { timeZone: 'UTC', timeStyle: 'medium' });
    const property = fc.property(fc.nat(86_399), (seconds) => {
      expect(parseMoment(format(seconds * 1000), 'UTC')(-1)).toBe(seconds * 1000);
    });
    fc.assert(property, { ...OPTIONS, numRuns: 200 });
  });
});
