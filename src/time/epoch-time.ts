import { hasMethod } from '../argument/checks.js';
import { refuse } from '../argument/refuse.js';

/** The epoch time of the valid `Date` given for the parameter `name`, from any realm or fake clock. */
export function readDate(date: Date, name: string): number {
  if (!hasMethod(date, 'getTime')) refuse(name, 'a Date', date);
  return checkEpochTime(date.getTime(), name);
}

/** Checks that a `Date` can hold `time`, and rounds it up so that nothing runs early. */
export function checkEpochTime(time: unknown, name: string): number {
  if (typeof time !== 'number') return refuse(name, 'a number', time);
  return Math.abs(time) <= 8.64e15 ? Math.ceil(time) : refuse(name, 'a valid date', time, RangeError);
}
