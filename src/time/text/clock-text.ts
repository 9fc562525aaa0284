import { show } from '../../argument/refuse.js';
import { DAY } from '../calendar.js';
import { addUpFields, checkField } from '../clock-fields.js';
import type { WrittenDate } from './date-text.js';
import type { Scanner } from './scanner.js';

// "pm", "p.m.", the "p" of "1:30p", or "in the afternoon".
const HALF =
  "(?: ?o['’]? ?clock)?(?: ?([ap])\\.? ?m(?:\\.|(?![a-z])|(?=z|utc|gmt))|([ap])(?![a-z])| (?:in the|at) (morning|afternoon|evening|night))";
const HALF_OF_DAY = new RegExp(`^${HALF}`, 'i');

// The groups of each form are the hour, the minute, the second and its fraction.
const COLONS = /^(\d\d?) ?: ?(\d\d)(?: ?: ?(\d\d)(?:(?:[.,]|:(?=\d{3}(?!\d)))(\d{1,9}))?)?(?!\d)/;
const LETTER_H = /^(\d\d?) ?h(?: ?(\d\d)(?![\d/.-]| [a-z]{3,9} \d)|(?![a-z\d]))/i;
const BEFORE_HALF = new RegExp(`^(\\d\\d?)(?:[. ]?(\\d\\d)(?:\\.(\\d\\d))?)?()(?=${HALF})`, 'i');
const MILITARY = /^(\d\d)(\d\d)(\d\d)?(?= ?(?:z|zulu|utc|gmt|h|hrs?|hours)\b)/i;
const ANYWHERE = [COLONS, LETTER_H, BEFORE_HALF, MILITARY];

// On their own these could be numbers or dates.
const DOTS_OR_HYPHENS = /^(\d\d?)[.-](\d\d)[.-](\d\d)(?:[.,](\d{1,9}))?(?![\d:])/;
const ONE_DOT = /^(\d\d?)\.(\d\d)(?![\d.:])/;
const COMPACT = /^(\d\d)(\d\d)(?:(\d\d)(?:[.,](\d{1,9}))?)?(?![\d:])/;
const HOUR_BEFORE_OFFSET = /^(\d\d)(?=z|[+-]\d\d(?::?\d\d)?$)/i;

const NOON = /^(?:12(?::00){0,2} ?)?(?:noon|midday)\b/i;
const MIDNIGHT = /^(?:12(?::00){0,2} ?)?midnight\b/i;

/**
 * Takes the time on the clock that comes next, if one does, and returns its milliseconds since midnight.
 * `24:00` gives a whole day.
 *
 * @param date - The date that came before it.
 */
export function takeClock(scanner: Scanner, date: WrittenDate | undefined): number | undefined {
  if (scanner.take(NOON)) return DAY / 2;
  if (scanner.take(MIDNIGHT)) return 0;
  if (/^\d\d? ?o['’]? ?clock(?! ?[ap]| in the)/i.test(scanner.rest)) scanner.failToRead('it needs am or pm');
  const hasT = !!scanner.take(/^t ?(?=\d)/i);
  const forms = [
    ...(date || hasT ? [DOTS_OR_HYPHENS] : []),
    ...ANYWHERE,
    // To ISO 8601, "T13.50" is half past.
    ...(hasT ? [HOUR_BEFORE_OFFSET] : date ? [ONE_DOT] : []),
    // After the name of a month, four digits could be a year.
    ...(hasT || (date && !date.hasMonthName) ? [COMPACT] : []),
  ];
  const form = forms.find((each) => each.test(scanner.rest));
  if (!form) return undefined;
  const [, digits, minute = 0, second = 0, fraction = ''] = scanner.take(form)!;
  const hour = takeHalfOfDay(scanner, +digits);
  if (hour === 24 && +minute + +second + +fraction === 0) return DAY;
  return (
    addUpFields([hour, +minute, +second, 0, 0, 0], show(scanner.source)) + +fraction.padEnd(9, '0') / 1e6
  );
}

/** Takes what says which clock `hour` is on, and returns it on the 24-hour one. */
function takeHalfOfDay(scanner: Scanner, hour: number): number {
  const match = scanner.take(HALF_OF_DAY);
  if (!match) {
    scanner.take(/^ ?(?:h|hrs?|hours)\b\.?/i);
    return hour;
  }
  const half = (match[1] ?? match[2] ?? match[3]).toLowerCase();
  // Twelve in the evening is not noon, and one at night could belong to either day.
  const [least, most] = half === 'night' ? [6, 11] : [1, half === 'evening' ? 11 : 12];
  checkField(hour, `the hour of ${show(scanner.source)}`, least, most);
  return (hour % 12) + (half === 'a' || half === 'morning' ? 0 : 12);
}
