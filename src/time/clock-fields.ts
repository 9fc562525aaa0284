import { refuse } from '../argument/refuse.js';

export const CLOCK_FIELDS = ['hour', 'minute', 'second', 'millisecond', 'microsecond', 'nanosecond'];
const FIELD_SIZES = [24, 60, 60, 1000, 1000, 1000];

/** Checks a value for each of the fields, and returns their milliseconds since midnight. */
export function addUpFields(values: readonly unknown[], owner: string): number {
  // Whole nanoseconds are exact, so that rounding up never adds a millisecond.
  const nanoseconds = FIELD_SIZES.reduce(
    (sum, size, index) =>
      sum * size + checkField(values[index], `the ${CLOCK_FIELDS[index]} of ${owner}`, 0, size - 1),
    0,
  );
  return nanoseconds / 1e6;
}

export function checkField(value: unknown, name: string, least: number, most: number): number {
  const isNumber = typeof value === 'number';
  if (isNumber && value >= least && value <= most && value % 1 === 0) return value;
  const errorClass = isNumber ? RangeError : TypeError;
  return refuse(name, `a whole number from ${least} to ${most}`, value, errorClass);
}
