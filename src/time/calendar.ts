// A date is the epoch time of its midnight in UTC.

export const DAY = 86_400_000;

/** Some days short of the last `Date`, since a zone is asked about the days around a time. */
export const END_OF_DATES = 8.639999e15;

/** The date of that day, or `undefined` if there is none. Months count from 1. */
export function dateOf(year: number, month: number, day: number): number | undefined {
  const midnight = new Date(0);
  // Unlike Date.UTC, this takes the years below 100 as they are.
  const date = midnight.setUTCFullYear(year, month - 1, day);
  return midnight.getUTCMonth() === month - 1 && midnight.getUTCDate() === day ? date : undefined;
}

/** The year that `digits` stand for. Two digits mean 1969 to 2068, as in POSIX. */
export function yearOf(digits: string): number {
  return digits.length > 2 ? +digits : +digits + (+digits < 69 ? 2000 : 1900);
}

/** The month, from 1, that an English name begins with, or 0 if it begins with none. */
export function monthOf(name: string): number {
  return placeOf(name, 'jan feb mar apr may jun jul aug sep oct nov dec') + 1;
}

/** Whether `date` falls on the weekday that an English name begins with. */
export function fallsOn(date: number, weekday: string): boolean {
  return new Date(date).getUTCDay() === placeOf(weekday, 'sun mon tue wed thu fri sat');
}

function placeOf(name: string, names: string): number {
  return names.split(' ').indexOf(name.slice(0, 3).toLowerCase());
}
