import { MONTH_NAME, WEEKDAY_NAME } from './date-text.js';
import type { Scanner } from './scanner.js';
import type { WrittenZone } from './written-zone.js';

// A hyphen with a space after it is punctuation, as in "13:00 - 4 March 2026".
const OFFSET = /^,? ?((?:(?:utc?|gmt) ?[+-] ?|\+ ?|-)\d[\d:+-]*|(?:z|utc?|gmt)(?![a-z]))/i;

// A name that ends in "Time", an IANA name, or a word that does not begin a date.
const NAME = new RegExp(
  `^,? ?(?!${MONTH_NAME}|${WEEKDAY_NAME}|(?:on|the)\\b)([a-z][a-zà-ü .&’'-]* time\\b|[a-z]+(?:/[\\w+-]+)+|[a-z]{2,}(?:\\d[a-z]{3})?)`,
  'i',
);

// The zone of Java and Temporal, and the calendar that Temporal may add, which leaves the date as it is.
const BRACKETS = /^ ?\[!?([^\]=]*)\]/;
const CALENDAR = /^ ?\[!?u-ca=[\w-]+\]/i;
const PARENTHESES = /^ ?\( ?(.*?) ?\)(?![^(]*\))/;

// The standard of mail defines PST, which elsewhere may be Manila's.
const MAIL_FROM_PACIFIC = /^(?:\w{3}, ?)?\d\d? [a-z]{3} \d+ \d\d:\d\d(?::\d\d)? pst$/i;

/** Takes whatever comes next about the zone, and adds it to `zone`. */
export function takeZone(scanner: Scanner, zone: WrittenZone): void {
  for (let match: string[] | undefined; ;) {
    if ((match = scanner.take(OFFSET))) zone.addOffset(match[1]);
    else if ((match = scanner.take(NAME)))
      zone.addName(MAIL_FROM_PACIFIC.test(scanner.text) ? 'Pacific Standard Time' : match[3]);
    else if ((match = scanner.take(BRACKETS))) zone.addAnnotation(match[1]);
    else if ((match = scanner.take(PARENTHESES))) zone.addComment(match[1]);
    else if (!scanner.take(CALENDAR)) return;
  }
}
