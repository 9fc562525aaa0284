import { refuse } from '../argument/refuse.js';
import { DAY } from './calendar.js';

/** A zone, as the milliseconds by which its clocks are ahead of UTC at an epoch time. */
export type TimeZone = (time: number) => number;

// Besides ISO 8601's offsets, Java's `GMT+02:00` and `UT`. Only newer hosts take any as a zone.
const OFFSET =
  /^(?=.)(?:z|(?:utc?|gmt)?(?:([+-])([01]\d|2[0-3]|\d(?!\d))(?::?([0-5]\d)(?::?([0-5]\d))?)?)?)$/i;

// Some hosts take abbreviations that are no IANA names, and read `BST` as Bangladesh.
const ABBREVIATION = /^(?![CEMW]ET|[EHM]ST|GMT|UCT)\w\wT$/i;

/** An offset such as `Z` or `+05:30` in milliseconds, or `undefined` when `text` is not one. */
export function parseOffset(text: string): number | undefined {
  const match = OFFSET.exec(text);
  if (!match) return undefined;
  const [, sign, hours = 0, minutes = 0, seconds = 0] = match;
  return ((+hours * 60 + +minutes) * 60 + +seconds) * (sign === '-' ? -1000 : 1000);
}

/** Checks the zone given for the parameter `name`. Without one it is the host's, as it changes. */
export function parseTimeZone(timeZone: string | undefined, name: string): TimeZone {
  if (timeZone === undefined) return (time) => new Date(time).getTimezoneOffset() * -60_000;
  const isText = typeof timeZone === 'string';
  const expected = 'a known time zone such as "Europe/Berlin"';
  return (
    (isText && findTimeZone(timeZone)) || refuse(name, expected, timeZone, isText ? RangeError : TypeError)
  );
}

/** The zone that an IANA name or an offset stands for, or `undefined` when `timeZone` is neither. */
export function findTimeZone(timeZone: string): TimeZone | undefined {
  if (ABBREVIATION.test(timeZone)) return undefined;
  const offset = parseOffset(timeZone);
  if (offset !== undefined) return () => offset;
  try {
    const formatter = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
    // The text ends in an offset, as in "3/4/2026, GMT+05:30".
    return (time) => parseOffset(formatter.format(time).replace(/.*\s/, ''))!;
  } catch {
    // Hosts word this differently, so callers refuse it themselves.
    return undefined;
  }
}

/**
 * The epoch time at which the clocks of `zone` show `time` (milliseconds since midnight) on `date`
 * (the epoch time of that date's midnight in UTC). As in `java.time`, a time that the clocks skip
 * comes later by the length of the gap, and one that they show twice is its first occurrence.
 */
export function toEpochTime(zone: TimeZone, date: number, time: number): number {
  // Rounding up comes last, or 02:59:59.9999 would land on the far side of a change at 03:00.
  const wall = date + Math.floor(time);
  const before = zone(wall - DAY);
  const after = zone(wall + DAY);
  const isAfterChange = zone(wall - before) !== before && zone(wall - after) === after;
  return date + Math.ceil(time) - (isAfterChange ? after : before);
}

/** The first epoch time strictly after `now` at which `time` of day comes round in `zone`. */
export function nextOccurrence(zone: TimeZone, time: number, now: number): number {
  // West of Greenwich, the run of what is yesterday in UTC may be still to come.
  let date = (Math.floor(now / DAY) - 1) * DAY;
  let run: number;
  while ((run = toEpochTime(zone, date, time)) <= now) date += DAY;
  return run;
}
