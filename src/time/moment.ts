import { hasMethod } from '../argument/checks.js';
import { refuse, show } from '../argument/refuse.js';
import { parseTimeOfDay, readTime, tidy, type TimeOfDay } from './time-of-day.js';
import { nextOccurrence, parseOffset, parseTimeZone, toEpochTime, type TimeZone } from './time-zone.js';

/**
 * A point on the wall clock:
 *
 * - a `Date`, or anything with `epochMilliseconds`, such as Temporal's `Instant` and `ZonedDateTime`;
 * - a {@link TimeOfDay}, which stands for its next occurrence;
 * - an ISO 8601 date and time such as `'2026-03-04 13:00'`, `'2026-03-04T13:00:00Z'` or
 *   `'2026-03-04T13:00+01:00[Europe/Berlin]'`.
 *
 * What has neither an offset nor a zone is read in the `timeZone` option, or else in local time.
 */
export type Moment = Date | { readonly epochMilliseconds: number } | TimeOfDay;

// Date, time, offset, zone, and the calendar that Temporal may add, which leaves the date as it is.
const DATE_TIME =
  /^(\d{4})-(\d\d)-(\d\d)(?: ?[t ] ?(.*?))? ?(z|(?:utc|gmt)?[+-][\d:]*|utc|gmt)? ?(?:\[!?([^\]=]*)\])?(?:\[u-ca=[\w-]+\])?$/i;

const YEAR_LAST = /^\d\d?([./-])\d\d?\1\d\d/;

/**
 * Checks `moment` and `timeZone` at once, and returns a function from the present epoch time to the
 * moment's. That is a whole number of milliseconds, rounded up so that nothing runs early.
 */
export function parseMoment(moment: Moment, timeZone: string | undefined): (now: number) => number {
  const zone = parseTimeZone(timeZone, 'timeZone');
  let time: number | undefined;
  let instant: number;
  if (typeof moment === 'string') {
    const text = tidy(moment, 'moment');
    time = readTime(text, moment);
    if (time === undefined) instant = readDateTime(text, moment, zone);
  } else if (typeof moment !== 'object' || moment === null) {
    refuse('moment', 'a Date, a string or { epochMilliseconds }', moment);
  } else if ('epochMilliseconds' in moment) {
    instant = checkEpochTime(moment.epochMilliseconds, 'moment.epochMilliseconds');
    // Temporal rounds its milliseconds down.
    const nanoseconds = 'epochNanoseconds' in moment && moment.epochNanoseconds;
    if (typeof nanoseconds === 'bigint' && nanoseconds % 1_000_000n) instant++;
  } else if ('getTime' in moment) {
    instant = readDate(moment, 'moment');
  } else if ('day' in moment) {
    refuse('moment', 'exact: give a plain date and time as a string, or add its zone', moment);
  } else {
    time = parseTimeOfDay(moment, 'moment');
  }
  return (now) => (time === undefined ? instant : nextOccurrence(zone, time, now));
}

/** The epoch time of the valid `Date` given for the parameter `name`, from any realm or fake clock. */
export function readDate(date: Date, name: string): number {
  if (!hasMethod(date, 'getTime')) refuse(name, 'a Date', date);
  return checkEpochTime(date.getTime(), name);
}

function checkEpochTime(time: unknown, name: string): number {
  if (typeof time !== 'number') return refuse(name, 'a number', time);
  return Math.abs(time) <= 8.64e15 ? Math.ceil(time) : refuse(name, 'a valid date', time, RangeError);
}

function readDateTime(text: string, source: string, defaultZone: TimeZone): number {
  const fail = (expected: string): never => refuse('moment', expected, source, RangeError);
  const example = 'such as "2026-03-04T13:00"';
  const [, year, month, day, timeText, offsetText, zoneName] =
    DATE_TIME.exec(text) ??
    fail(
      YEAR_LAST.test(text)
        ? `an ISO 8601 date and time ${example}, since other orders are ambiguous`
        : `a time of day or an ISO 8601 date and time ${example}`,
    );
  const midnight = new Date(0);
  // Unlike Date.UTC, this takes the years below 100 as they are.
  const date = midnight.setUTCFullYear(+year, +month - 1, +day);
  if (midnight.getUTCMonth() !== +month - 1) fail('a date that exists');
  const time = readTime(timeText ?? '', source) ?? fail(`a date with a time of day, ${example}`);
  const zone = zoneName === undefined ? defaultZone : parseTimeZone(zoneName, `the zone of ${show(source)}`);
  if (!offsetText) return toEpochTime(zone, date, time);
  const offset = parseOffset(offsetText) ?? fail('a time with a valid offset such as "+01:00"');
  // `Z` gives the instant and claims nothing about the zone's clocks.
  if (zoneName && !/z/i.test(offsetText) && zone(date + Math.floor(time) - offset) !== offset) {
    fail(`a time whose offset agrees with ${zoneName}`);
  }
  return date + Math.ceil(time) - offset;
}
