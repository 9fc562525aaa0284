import { refuse, show } from '../argument/refuse.js';

/**
 * A time on the clock, with no date or zone: `'13:00'`, `'9:05'`, `'13:52:00.250'`, `'1:30 pm'`,
 * `{ hour: 13, minute: 30 }` or a `Temporal.PlainTime`.
 */
export type TimeOfDay =
  | string
  | {
      readonly hour: number;
      readonly minute?: number;
      readonly second?: number;
      readonly millisecond?: number;
      /** A value with a date, such as a `Temporal.PlainDateTime`, is not a time of day. */
      readonly day?: never;
    };

const LONGEST_TEXT = 200;

// The minutes may be left out only before am or pm: a bare "9" could be anything.
const TIME = /^(\d\d?)(?!$)(?: ?: ?(\d\d)(?: ?: ?(\d\d)(?:[.,](\d{1,9}))?)?)?(?: ?([ap])\.? ?m\.?)?$/i;

const FIELDS = ['hour', 'minute', 'second', 'millisecond', 'microsecond', 'nanosecond'];
const FIELD_SIZES = [24, 60, 60, 1000, 1000, 1000];

/** Refuses overlong text before any pattern sees it, and reduces its spaces to single plain ones. */
export function tidy(text: string, name: string): string {
  if (text.length > LONGEST_TEXT) {
    refuse(name, `at most ${LONGEST_TEXT} characters long`, text, RangeError);
  }
  return text.trim().replace(/\s+/g, ' ');
}

/** Checks the time given for the parameter `name`, and returns its milliseconds since midnight. */
export function parseTimeOfDay(time: TimeOfDay, name: string): number {
  const expected = 'a time of day such as "13:00" or "1:30 pm"';
  if (typeof time === 'string') {
    return readTime(tidy(time, name), time) ?? refuse(name, expected, time, RangeError);
  }
  if (typeof time !== 'object' || time === null) return refuse(name, expected, time);
  // Temporal keeps its fields on the prototype, where the check of keys does not look.
  if ('day' in time || 'getTime' in time || 'epochMilliseconds' in time) {
    refuse(name, 'a time of day without a date', time);
  }
  const fields: Readonly<Record<string, unknown>> = time;
  for (const key of Object.keys(fields)) {
    if (!FIELDS.includes(key)) refuse(`each field of ${name}`, `one of ${FIELDS.join(', ')}`, key);
  }
  return addUp(
    FIELDS.map((field, index) => (index && fields[field] === undefined ? 0 : fields[field])),
    name,
  );
}

/**
 * The milliseconds since midnight that tidy `text` stands for, or `undefined` when it does not
 * look like a time. A field out of range is refused, quoting `source`, where the text came from.
 */
export function readTime(text: string, source: string): number | undefined {
  const match = TIME.exec(text);
  if (!match) return undefined;
  const [, digits, minute = 0, second = 0, fraction = '', half] = match;
  let hour = +digits;
  if (half) {
    checkField(hour, `the hour of ${show(source)}`, 1, 12);
    hour = (hour % 12) + (/p/i.test(half) ? 12 : 0);
  }
  return addUp([hour, +minute, +second, 0, 0, 0], show(source)) + +fraction.padEnd(9, '0') / 1e6;
}

// Counts in whole nanoseconds, which are exact, so that rounding up never adds a millisecond.
function addUp(fields: readonly unknown[], owner: string): number {
  const nanoseconds = FIELD_SIZES.reduce(
    (sum, size, index) =>
      sum * size + checkField(fields[index], `the ${FIELDS[index]} of ${owner}`, 0, size - 1),
    0,
  );
  return nanoseconds / 1e6;
}

function checkField(value: unknown, name: string, least: number, most: number): number {
  const isNumber = typeof value === 'number';
  if (isNumber && value >= least && value <= most && value % 1 === 0) return value;
  const errorClass = isNumber ? RangeError : TypeError;
  return refuse(name, `a whole number from ${least} to ${most}`, value, errorClass);
}
