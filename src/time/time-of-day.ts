import { refuse } from '../argument/refuse.js';
import { addUpFields, CLOCK_FIELDS } from './clock-fields.js';
import { readWallTime, type WallTime } from './text/moment-text.js';
import { Scanner } from './text/scanner.js';

/**
 * A time on the clock, with no date: `'13:00'`, `'13:52:00.250'`, `'1:30 pm'`, `'13h30'`, `'noon'`,
 * `{ hour: 13, minute: 30 }` or a `Temporal.PlainTime`. Text may name its own zone, as in `'13:00+01:00'`
 * or `'9:00 Europe/Berlin'`.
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

/** Checks the time given for the parameter `name`, which must hold on every day of the year. */
export function parseTimeOfDay(time: TimeOfDay, name: string): WallTime {
  const expected = 'a time of day such as "13:00" or "1:30 pm"';
  if (typeof time === 'string') {
    const scanner = new Scanner(time, name, expected);
    const wallTime = readWallTime(scanner);
    if (wallTime.date !== undefined) scanner.fail('a time of day without a date');
    if (wallTime.isSeasonal) {
      scanner.failToRead(
        'its zone holds for only part of the year: give an offset, or one like "Europe/Berlin"',
      );
    }
    return wallTime;
  }
  if (typeof time !== 'object' || time === null) return refuse(name, expected, time);
  // Temporal keeps its fields on the prototype, where the check of keys does not look.
  if ('day' in time || 'getTime' in time || 'epochMilliseconds' in time) {
    refuse(name, 'a time of day without a date', time);
  }
  const fields: Readonly<Record<string, unknown>> = time;
  for (const key of Object.keys(fields)) {
    if (!CLOCK_FIELDS.includes(key))
      refuse(`each field of ${name}`, `one of ${CLOCK_FIELDS.join(', ')}`, key);
  }
  const values = CLOCK_FIELDS.map((field, index) =>
    index && fields[field] === undefined ? 0 : fields[field],
  );
  return { time: addUpFields(values, name) };
}
