import { refuse, show } from '../argument/refuse.js';
import { MILLISECONDS_IN } from './duration.js';
import { Scanner } from './text/scanner.js';

/** An amount in decimal digits, and the name of its unit. */
type Part = readonly [amount: string, unit: string];

const UNITS: Readonly<Record<string, RegExp>> = {
  years: /^(?:y|yrs?|years?)$/i,
  quarters: /^quarters?$/i,
  months: /^(?:mos?|mons?|mths?|months?)$/i,
  weeks: /^(?:w|wks?|weeks?)$/i,
  days: /^(?:d|days?)$/i,
  hours: /^(?:h|hrs?|hours?)$/i,
  minutes: /^(?:m|mn|mins?|minutes?)$/i,
  seconds: /^(?:s|secs?|seconds?)$/i,
  milliseconds: /^(?:ms|msecs?|millis?|millisecs?|milliseconds?)$/i,
  microseconds: /^(?:[uμ](?:s|secs?)|micros?|microsecs?|microseconds?)$/i,
  nanoseconds: /^(?:ns|nsecs?|nanos?|nanosecs?|nanoseconds?)$/i,
};

const NEGATIVE = /^-|[a-z ,]-[ .]?\d|\bago$/i;
const WITHOUT_UNIT = /^(?:p.*[a-z]|p)?[\d.,_ ]*\d$/i;

const ISO_START = /^p ?(?=t? ?\d)/i;
const ISO_PART = /^(\d+(?:[.,]\d+)?) ?([a-z]) ?/i;
const ISO_DATE_UNITS = { y: 'years', m: 'months', w: 'weeks', d: 'days' };
const ISO_TIME_UNITS = { h: 'hours', m: 'minutes', s: 'seconds' };

const GROUPED_DIGITS = /^[1-9]\d{0,2}(?:(?:,\d{3}){2,}|,\d{3}(?=\.)|(?:[ _]\d{3})+)(?:\.\d+)?(?!\d)/;
const DIGITS = /^(?:\d+(?:[.,]\d+)?|\.\d+)/;
const UNIT = /^[ -]?([a-zμ]+)(?:\(s\)|\.(?!\d))?/i;
const BETWEEN_PARTS = /^(?:[ ,+]|and\b)*/i;

// Days come first after a dot or a colon in .NET, a hyphen in `ps`, and a space in SQL.
const CLOCK = /^(?:(\d+)[.: -](?=(?:[01]?\d|2[0-3]):))?(\d+) ?: ?(\d\d) ?: ?(\d\d(?:[.,]\d+)?)$/;
const STOPWATCH = /^()()(\d+):(\d\d[.,]\d+)$/;

/**
 * Reads a length of time from a setting, and returns its milliseconds. It takes amounts with units
 * (`'1h 30min'`, `'1.5 seconds'`, `'250ms'`), ISO 8601 (`'PT5M'`) and the form of a clock (`'00:05:00'`).
 *
 * Throws a `RangeError` that names the cause for anything else: a number with no unit, months or years, a
 * negative length, or `'5:30'`, which could be hours or minutes. What is not a string gets a `TypeError`.
 *
 * @example
 * ```ts
 * future.withTimeout(parseDuration(process.env.TIMEOUT ?? '30s'));
 * ```
 */
export function parseDuration(text: string): number {
  if (typeof text !== 'string') refuse('text', 'a string such as "30s"', text);
  const scanner = new Scanner(text, 'text', 'a duration such as "1h 30min", "PT5M" or "00:05:00"');
  if (NEGATIVE.test(scanner.text)) scanner.fail('a duration that is not negative');
  if (WITHOUT_UNIT.test(scanner.text)) scanner.failToRead('its number has no unit');
  // Postgres may start with an at sign.
  scanner.take(/^[+@] ?/);
  const isIso = !!scanner.take(ISO_START);
  const parts = isIso ? takeIsoParts(scanner) : takeParts(scanner);
  if (scanner.rest || parts.length === 0) scanner.failToRead();
  const total = addUp(scanner, parts);
  const hasClockUnit = parts.some(([, unit]) => unit === 'hours' || unit === 'seconds');
  if (!isIso && !hasClockUnit && /\d ?M\b/.test(scanner.text)) {
    scanner.fail('a duration with "min" (a capital M is ambiguous: it could be minutes or months)');
  }
  return total;
}

function addUp(scanner: Scanner, parts: Part[]): number {
  const seen = new Set<string>();
  let total = 0;
  for (const [amount, unit] of parts) {
    if (seen.has(unit)) scanner.fail(`a duration that gives its ${unit} once`);
    seen.add(unit);
    if (unit in MILLISECONDS_IN) total += multiply(amount, MILLISECONDS_IN[unit]);
    else if (/[1-9]/.test(amount)) scanner.fail(`a duration without ${unit}, which have no fixed length`);
  }
  return total;
}

function takeIsoParts(scanner: Scanner): Part[] {
  const takeEach = (units: Readonly<Record<string, string>>): Part[] => {
    const parts: Part[] = [];
    for (let match; (match = scanner.take(ISO_PART));) {
      const unit = units[match[2].toLowerCase()];
      parts.push([
        match[1],
        unit ?? scanner.failToRead('ISO 8601 has Y, M, W and D before its T, and H, M and S after'),
      ]);
    }
    return parts;
  };
  return [...takeEach(ISO_DATE_UNITS), ...(scanner.take(/^t ?(?=\d)/i) ? takeEach(ISO_TIME_UNITS) : [])];
}

function takeParts(scanner: Scanner): Part[] {
  const parts: Part[] = [];
  while (scanner.rest) {
    if (parts.length > 0) scanner.take(BETWEEN_PARTS);
    const clock = takeClock(scanner);
    if (clock) return [...parts, ...clock];
    const amount = takeAmount(scanner);
    const name = scanner.take(UNIT)?.[1];
    if (!name) scanner.failToRead(scanner.rest ? undefined : `${amount} has no unit`);
    const unit = Object.keys(UNITS).find((each) => UNITS[each].test(name));
    parts.push([amount, unit ?? scanner.failToRead(`${show(name)} is not a known unit`)]);
    // As in "1h30".
    const minutes = unit === 'hours' && scanner.take(/^[0-5]\d$/);
    if (minutes) parts.push([minutes[0], 'minutes']);
  }
  return parts;
}

function takeClock(scanner: Scanner): Part[] | undefined {
  if (/^\d+ ?: ?\d\d?$/.test(scanner.rest)) {
    scanner.failToRead('it is ambiguous: it could be hours and minutes, or minutes and seconds');
  }
  const match = scanner.take(CLOCK) ?? scanner.take(STOPWATCH);
  if (!match) return undefined;
  const [, days, hours, minutes, seconds] = match;
  if ((hours && +minutes > 59) || parseInt(seconds) > 59) {
    scanner.fail('a duration whose minutes and seconds are below 60');
  }
  return Object.entries({ days, hours, minutes, seconds }).flatMap(([unit, amount]) =>
    amount ? [[amount, unit] as const] : [],
  );
}

function takeAmount(scanner: Scanner): string {
  if (scanner.take(/^half an? /i)) return '0.5';
  if (scanner.take(/^(?:an?|one) /i)) return '1';
  const grouped = scanner.take(GROUPED_DIGITS);
  if (grouped) return grouped[0].replace(/[, _]/g, '');
  const [digits] = scanner.take(DIGITS) ?? scanner.failToRead();
  if (/^[1-9]\d{0,2},\d{3}$/.test(digits)) {
    scanner.failToRead(`the comma of ${digits} is ambiguous: it could mark thousands or a fraction`);
  }
  return digits;
}

/** Multiplies in decimal, because `1.005 * 1000` is not 1005. */
function multiply(amount: string, milliseconds: number): number {
  const [whole, fraction = ''] = amount.split(/[.,]/);
  const nanoseconds = BigInt(whole + fraction) * BigInt(Math.round(milliseconds * 1e6));
  return +`${nanoseconds}e-${fraction.length + 6}`;
}
