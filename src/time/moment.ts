import { hasMethod } from '../argument/checks.js';
import { refuse } from '../argument/refuse.js';
import { checkEpochTime, readDate } from './epoch-time.js';
import { readEpochTime } from './text/epoch-text.js';
import { readWallTime } from './text/moment-text.js';
import { Scanner } from './text/scanner.js';
import { parseTimeOfDay, type TimeOfDay } from './time-of-day.js';
import { nextOccurrence, parseTimeZone, toEpochTime, type TimeZone } from './time-zone.js';

/**
 * A point on the wall clock:
 *
 * - a `Date`, or anything with `epochMilliseconds`, such as Temporal's `Instant` and `ZonedDateTime`;
 * - a {@link TimeOfDay}, which stands for its next occurrence;
 * - a date and time in any unambiguous English spelling, such as `'2026-03-04T13:00:00Z'`,
 *   `'Wed, 04 Mar 2026 13:00:00 GMT'` or `'March 4, 2026 1:00 PM Europe/Berlin'`.
 *
 * What has neither an offset nor a zone is read in the `timeZone` option, or else in local time.
 */
export type Moment = Date | { readonly epochMilliseconds: number } | TimeOfDay;

/** From the present epoch time to a moment's. */
type Resolver = (now: number) => number;

/**
 * Checks `moment` and `timeZone` at once, and returns a function from the present epoch time to the
 * moment's. That is a whole number of milliseconds, rounded up so that nothing runs early.
 */
export function parseMoment(moment: Moment, timeZone: string | undefined): Resolver {
  const zone = parseTimeZone(timeZone, 'timeZone');
  if (typeof moment === 'string') return parseText(moment, zone);
  if (typeof moment !== 'object' || moment === null) {
    refuse('moment', 'a Date, a string or { epochMilliseconds }', moment);
  }
  if ('epochMilliseconds' in moment) {
    const instant = checkEpochTime(moment.epochMilliseconds, 'moment.epochMilliseconds');
    // Temporal rounds its milliseconds down.
    const nanoseconds = 'epochNanoseconds' in moment && moment.epochNanoseconds;
    return fixedAt(typeof nanoseconds === 'bigint' && nanoseconds % 1_000_000n ? instant + 1 : instant);
  }
  if ('getTime' in moment) return fixedAt(readDate(moment, 'moment'));
  // Moment and Day.js have the first, and Luxon the second.
  const conversion = ['toDate', 'toJSDate'].find((method) => hasMethod(moment, method));
  if (conversion) refuse('moment', `a Date: pass its ${conversion}()`, moment);
  if ('day' in moment) {
    refuse('moment', 'exact: give a plain date and time as a string, or add its zone', moment);
  }
  const { time } = parseTimeOfDay(moment, 'moment');
  return (now) => nextOccurrence(zone, time, now);
}

function parseText(text: string, defaultZone: TimeZone): Resolver {
  const kind = `a time of day, or a date and time such as ISO 8601's "2026-03-04T13:00"`;
  const scanner = new Scanner(text, 'moment', kind);
  const instant = readEpochTime(scanner);
  if (instant !== undefined) return fixedAt(instant);
  const { date, time, zone = defaultZone } = readWallTime(scanner);
  return date === undefined
    ? (now) => nextOccurrence(zone, time, now)
    : fixedAt(toEpochTime(zone, date, time));
}

function fixedAt(instant: number): Resolver {
  return () => instant;
}
