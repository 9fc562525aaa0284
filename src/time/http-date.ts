import { dateOf, fallsOn, monthOf, yearOf } from './calendar.js';

// "Sun, 06 Nov 1994 08:49:37 GMT", and the older "Sunday, 06-Nov-94 08:49:37 GMT".
const DAY_FIRST =
  /^([a-z]{3,9}), (\d\d?)([ -])([a-z]{3})\3(\d{4}|\d\d) (\d\d):(\d\d):(\d\d) (?:gmt|utc|[+-]0000)$/i;

// C's "Sun Nov  6 08:49:37 1994", which HTTP reads as UTC.
const YEAR_LAST = /^([a-z]{3}) ([a-z]{3}) (\d\d?) (\S+) (\d{4})$/i;

/**
 * The epoch time of a date in one of HTTP's three forms, or `undefined` if `text` is none or contradicts
 * itself. It stands apart from the parser of moments, so that reading a header bundles none of that.
 */
export function parseHttpDate(text: string): number | undefined {
  const match = DAY_FIRST.exec(text.trim().replace(/\s+/g, ' ').replace(YEAR_LAST, '$1, $3 $2 $5 $4 GMT'));
  if (!match) return undefined;
  const [, weekday, day, , month, year, hour, minute, second] = match;
  const date = dateOf(yearOf(year), monthOf(month), +day);
  // HTTP allows a leap second.
  if (date === undefined || !fallsOn(date, weekday) || +hour > 23 || +minute > 59 || +second > 60) {
    return undefined;
  }
  return date + ((+hour * 60 + +minute) * 60 + +second) * 1000;
}
