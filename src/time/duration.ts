import { refuse } from '../argument/refuse.js';

/**
 * A length of time: milliseconds, or parts that are added up, such as `{ minutes: 1, seconds: 30 }`.
 * A `Duration` of Temporal or Luxon fits, if it has no months or years, and `parseDuration` reads text.
 * A day is 24 hours, and `Infinity` means never.
 */
export type Duration =
  | number
  | {
      readonly weeks?: number;
      readonly days?: number;
      readonly hours?: number;
      readonly minutes?: number;
      readonly seconds?: number;
      readonly milliseconds?: number;
      readonly microseconds?: number;
      readonly nanoseconds?: number;
    };

/** A unit in which elapsed time can be read. */
export type TimeUnit =
  'nanoseconds' | 'microseconds' | 'milliseconds' | 'seconds' | 'minutes' | 'hours' | 'days';

export const MILLISECONDS_IN: Readonly<Record<string, number>> = {
  weeks: 604_800_000,
  days: 86_400_000,
  hours: 3_600_000,
  minutes: 60_000,
  seconds: 1000,
  milliseconds: 1,
  microseconds: 1e-3,
  nanoseconds: 1e-6,
};

const CALENDAR_UNITS = ['years', 'quarters', 'months'];

/** Checks the duration given for the parameter `name`, and returns it in milliseconds. */
export function toMilliseconds(duration: Duration, name: string): number {
  if (typeof duration !== 'object' || duration === null) return checkAmount(duration, name);
  const parts: Readonly<Record<string, unknown>> = duration;
  const units = Object.keys(MILLISECONDS_IN);
  // The durations of Moment and Day.js.
  if (parts.asMilliseconds) refuse(name, 'a number: pass its asMilliseconds()', duration);
  // Temporal and Luxon keep their parts on the prototype, and have zeros for the calendar units.
  for (const key of [...CALENDAR_UNITS, ...(parts.isLuxonDuration ? [] : Object.keys(parts))]) {
    if (CALENDAR_UNITS.includes(key) ? parts[key] : !units.includes(key)) {
      refuse(`each unit of ${name}`, `one of ${units.join(', ')}`, key);
    }
  }
  // Luxon's parts may differ in sign, as in an hour minus ten minutes. Its value is their sum.
  if (parts.isLuxonDuration) {
    return parts.isValid
      ? checkAmount(+duration, name)
      : refuse(name, 'valid', parts.invalidReason, RangeError);
  }
  const given = units.filter((unit) => parts[unit] !== undefined);
  if (given.length === 0) refuse(name, 'a duration such as { seconds: 5 }', duration);
  return given.reduce(
    (sum, unit) => sum + checkAmount(parts[unit], `${name}.${unit}`) * MILLISECONDS_IN[unit],
    0,
  );
}

/** As {@link toMilliseconds}, for a limit that may be left out, which means never. */
export function toLimit(duration: Duration | undefined, name: string): number {
  return duration === undefined ? Infinity : toMilliseconds(duration, name);
}

/** As {@link toMilliseconds}, for a duration that must exceed zero. */
export function toPeriod(duration: Duration, name: string): number {
  return toMilliseconds(duration, name) || refuse(name, 'longer than zero', 0, RangeError);
}

function checkAmount(amount: unknown, name: string): number {
  if (typeof amount !== 'number') return refuse(name, 'a number', amount);
  return amount >= 0 ? amount : refuse(name, 'zero or more', amount, RangeError);
}
