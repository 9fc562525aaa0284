import type { Scanner } from './scanner.js';

// As `date` takes them, and as git keeps them. An offset there only says where the writer was.
const SECONDS = /^(?:@(-?\d{1,12})(?:\.(\d{1,9}))?(?: [+-]\d{4})?|(\d{9,10}) [+-]\d{4})$/;

// As .NET writes them in JSON.
const MILLISECONDS = /^\\?\/date\((-?\d{1,15})(?:[+-]\d{4})?\)\\?\/$/i;

// Shorter numbers were meant as times of day, and eight or fourteen digits are a compact date.
const BARE_NUMBER = /^(?!(?:19|2\d)\d{6}(?:$|\d{6}(?:\.|$)))-?\d{5,}(?:\.\d+)?$/;

/** The epoch time of a text that counts from 1970 in a known unit, or `undefined` if it is no count. */
export function readEpochTime(scanner: Scanner): number | undefined {
  if (BARE_NUMBER.test(scanner.text)) {
    scanner.failToRead(
      'a number is ambiguous, as it could be seconds or milliseconds: give { epochMilliseconds }',
    );
  }
  const milliseconds = scanner.take(MILLISECONDS);
  if (milliseconds) return +milliseconds[1];
  const match = scanner.take(SECONDS);
  if (!match) return undefined;
  const [, marked, fraction = '', seconds = marked] = match;
  const sign = seconds.startsWith('-') ? -1 : 1;
  return +seconds * 1000 + Math.ceil((sign * +fraction.padEnd(9, '0')) / 1e6);
}
