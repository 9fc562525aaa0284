import { refuse, show } from '../argument/refuse.js';
import { MILLISECONDS_IN } from './duration.js';
import { takeAmount } from './text/amount-text.js';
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

const RANGE = /^[\d.]+ ?(?:[-–]|to) ?[\d.]+ ?[a-z]|^[\d.]+ ?([a-z]+) ?(?:[-–]|to) ?[\d.]+ ?\1$/i;
const NEGATIVE = /^-|[a-z ,]-[ .]?\d|\bago$/i;
const WITHOUT_UNIT = /^(?:p.*[a-z]|p)?[\d.,_ ]*\d$/i;

const ISO_START = /^p ?(?=t? ?\d)/i;
const ISO_PART = /^(\d+(?:[.,]\d+)?) ?([a-z]) ?/i;
const ISO_DATE_UNITS = { y: 'years', m: 'months', w: 'weeks', d: 'days' };
const ISO_TIME_UNITS = { h: 'hours', m: 'minutes', s: 'seconds' };

const UNIT = /^[ -]?([a-zμ]+)(?:\(s\)|\.(?!\d))?/i;
const SECONDS_NEXT = /^(?:[ ,:+&]|and|plus)*[\d.]+(?:,\d+)? ?s/i;
const BETWEEN_PARTS = /^(?:[ ,+&]|:(?=\d+ ?[a-z])|(?:and|plus)\b)*/i;

// Days come first after a dot or a colon in .NET, a hyphen in `ps`, and a space in SQL.
const CLOCK = /^(?:(\d+)[.: -](?=(?:[01]?\d|2[0-3]):))?(\d+) ?: ?(\d\d) ?: ?(\d\d(?:[.,]\d+)?)$/;
const STOPWATCH = /^()()(\d+):(\d\d[.,]\d+|\d\d(?= ?m))(?: ?min(?:ute)?s?)?$/i;
const HOURS_AND_MINUTES = /^()(\d+):(\d\d) ?(?:h|hrs?|hours?)$/i;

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
  if (RANGE.test(scanner.text)) scanner.failToRead('it looks like a range');
  if (NEGATIVE.test(scanner.text)) scanner.fail('a duration that is not negative');
  if (WITHOUT_UNIT.test(scanner.text)) scanner.failToRead('its number has no unit');
  // Postgres may start with an at sign.
  scanner.take(/^[+@] ?/);
  const parts = scanner.take(ISO_START) ? takeIsoParts(scanner) : takeParts(scanner);
  if (scanner.rest || parts.length === 0) scanner.failToRead();
  return addUp(scanner, parts);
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
    if (!unit) scanner.failToRead(`${show(name)} is not a known unit`);
    // Only its neighbours tell a capital M from months.
    if (name === 'M' && parts.at(-1)?.[1] !== 'hours' && !SECONDS_NEXT.test(scanner.rest)) {
      scanner.fail('a duration with "min" (a capital M is ambiguous: it could be minutes or months)');
    }
    const isWhole = /^\d+$/.test(amount);
    parts.push([isWhole && scanner.take(/^ and a half$/i) ? `${amount}.5` : amount, unit]);
    // As in "1h30".
    const minutes = isWhole && unit === 'hours' && scanner.take(/^[0-5]\d$/);
    if (minutes) parts.push([minutes[0], 'minutes']);
  }
  return parts;
}

function takeClock(scanner: Scanner): Part[] | undefined {
  if (/^\d+ ?: ?\d\d?$/.test(scanner.rest)) {
    scanner.failToRead('it is ambiguous: it could be hours and minutes, or minutes and seconds');
  }
  const match = scanner.take(CLOCK) ?? scanner.take(STOPWATCH) ?? scanner.take(HOURS_AND_MINUTES);
  if (!match) return undefined;
  const [, days, hours, minutes, seconds] = match;
  if ((hours && +minutes > 59) || parseInt(seconds) > 59) {
    scanner.fail('a duration whose minutes and seconds are below 60');
  }
  return Object.entries({ days, hours, minutes, seconds }).flatMap(([unit, amount]) =>
    amount ? [[amount, unit] as const] : [],
  );
}

/** Multiplies in decimal, because `1.005 * 1000` is not 1005. */
function multiply(amount: string, milliseconds: number): number {
  const [whole, fraction = ''] = amount.split(/[.,]/);
  const nanoseconds = BigInt(whole + fraction) * BigInt(Math.round(milliseconds * 1e6));
  return +`${nanoseconds}e-${fraction.length + 6}`;
}
