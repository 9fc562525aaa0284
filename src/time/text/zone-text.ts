import { MONTH_NAME, WEEKDAY_NAME } from './date-text.js';
import type { Scanner } from './scanner.js';
import type { WrittenZone } from './written-zone.js';

// A hyphen with a space after it is punctuation, as in "13:00 - 4 March 2026".
const OFFSET = /^,? ?((?:(?:utc?|gmt) ?[+-] ?|\+ ?|-)\d[\d:+-]*|(?:z|utc?|gmt)(?![a-z]))/i;

// A name that ends in "Time", an IANA name, or a word that does not begin a date.
const NAME = new RegExp(
  `^,? ?(?!${MONTH_NAME}|${WEEKDAY_NAME}|(?:on|the)\\b)([a-zà-ü][a-zà-ü .&’'-]* time\\b|[a-z]+(?:/[\\w+-]+)+|[a-z]{2,}(?:\\d[a-z]{3})?)`,
  'i',
);

// The zone of Java and Temporal, and the calendar that Temporal may add, which leaves the date as it is.
const BRACKETS = /^ ?\[!?([^\]=]*)\]/;
const CALENDAR = /^ ?\[!?u-ca=[\w-]+\]/i;
const PARENTHESES = /^ ?\( ?(.*?) ?\)(?![^(]*\))/;

// Passing over one of these, as over a remark or a rare abbreviation, would lose twelve hours.
const HALF_OF_DAY = /^,? ?\(? ?(?:[ap]\.?m|(?:in the |at )?(?:morning|afternoon|evening|night))\b/i;

// The standard of mail defines PST, which elsewhere may be Manila's.
const MAIL_FROM_PACIFIC = /^(?:\w{3}, ?)?\d\d? [a-z]{3} \d+ \d\d:\d\d(?::\d\d)? pst$/i;

// After a 24-hour time, MT is as likely to be GMT with a letter lost.
const MOUNTAIN = /[\d ][ap]\.?m\.? mt\b/i;

/** Takes whatever comes next about the zone, and adds it to `zone`. */
export function takeZone(scanner: Scanner, zone: WrittenZone): void {
  for (let match: string[] | undefined; ;) {
    if (HALF_OF_DAY.test(scanner.rest)) scanner.failToRead('am or pm must come straight after the time');
    if ((match = scanner.take(OFFSET))) zone.addOffset(match[1]);
    else if ((match = scanner.take(NAME))) zone.addName(spellOut(match[3], scanner.text));
    else if ((match = scanner.take(BRACKETS))) zone.addAnnotation(match[1]);
    else if ((match = scanner.take(PARENTHESES))) zone.addComment(match[1]);
    else if (!scanner.take(CALENDAR)) return;
  }
}

/** The long form of an abbreviation that only the rest of the text makes clear. */
function spellOut(name: string, text: string): string {
  if (MAIL_FROM_PACIFIC.test(text)) return 'Pacific Standard Time';
  return /^mt$/i.test(name) && MOUNTAIN.test(text) ? 'Mountain Time' : name;
}
