import { show } from '../../argument/refuse.js';
import { DAY } from '../calendar.js';
import type { TimeZone } from '../time-zone.js';
import { takeClock } from './clock-text.js';
import { MONTH_NAME, resolveDate, takeDate, WEEKDAY_NAME, type WrittenDate } from './date-text.js';
import type { Scanner } from './scanner.js';
import { WrittenZone } from './written-zone.js';
import { takeZone } from './zone-text.js';

/** What a text says: a time on the clock, and perhaps a date and a zone. */
export interface WallTime {
  /** The epoch time of the date's midnight in UTC. */
  readonly date?: number;
  /** Milliseconds since midnight. */
  readonly time: number;
  readonly zone?: TimeZone;
  /** Whether the zone was named by a summer or winter time, such as `EST`. */
  readonly isSeasonal?: boolean;
}

interface WrittenDay {
  readonly written?: WrittenDate;
  readonly weekday?: string;
}

const WEEKDAY = new RegExp(`^(?:\\(${WEEKDAY_NAME}\\)|${WEEKDAY_NAME})`, 'i');
const MONTH = new RegExp(`^${MONTH_NAME}`, 'i');
const FILLER = /^(?:[ ,]|(?:at|on|the)(?![a-z])|[@–—·•|]|- )*/i;

// A hyphen needs seconds after it, since "2026-03-04-05:00" is a date with an offset.
const JOINT = /^(?:_|-(?=\d\d([:.-]?)\d\d\1\d\d)|:(?=\d\d:\d\d))/;

// What Go prints last is a reading of its monotonic clock.
const MONOTONIC_READING = /^ m=[+-][\d.]+$/i;

// The hours of a start and an end. Machines print "04:00:00-05" and "04:00:00-05:00", so those are none.
const RANGES = [/(?:^| )(\d\d?):\d\d-(\d\d?)(?!\d)/, /(?:^| )(\d\d?):\d\d:\d\d-(\d\d?):\d\d:\d\d/];

const RELATIVE = /\b(?:now|today|tonight|tomorrow|yesterday|next|last|ago|in \d+)\b(?![^(]*\))/i;

/**
 * Reads the whole of a text that has a time on the clock. A date may come before or after that, and the
 * year after both, as in C's `Wed Mar 4 13:00:00 CET 2026`.
 */
export function readWallTime(scanner: Scanner): WallTime {
  const { text } = scanner;
  if (RELATIVE.test(text)) scanner.failToRead('it is relative to the present');
  if (looksLikeRange(text)) scanner.failToRead('it looks like a range');

  // Web servers log a time in brackets.
  scanner.rest = text.replace(/^\[(.*)\]$/, '$1');
  const before = takeDay(scanner, {});
  if (!(before.written && scanner.take(JOINT))) scanner.take(FILLER);
  const time = takeClock(scanner, before.written);
  if (time === undefined) return refuseWithoutClock(scanner, before);
  const zone = new WrittenZone(scanner);
  takeZone(scanner, zone);
  const { written, weekday } = takeDay(scanner, before);
  const lacksYear = written && !written.readings[0][0];
  const lateYear = lacksYear ? scanner.take(/^,? (\d{4})(?![\d:])/)?.[1] : undefined;
  takeZone(scanner, zone);
  scanner.take(MONOTONIC_READING);

  if (/^ \d\d:?\d\d$/.test(scanner.rest) && written) {
    scanner.fail('a date with a time of day, and a sign before its offset');
  }
  if (scanner.rest) scanner.failToRead();
  if (!written) {
    if (weekday) scanner.fail('a time with a date, since a weekday alone does not say which week');
    return { time: time % DAY, zone: zone.resolve(undefined), isSeasonal: zone.isSeasonal };
  }
  const date = resolveDate(scanner, written, weekday, lateYear);
  // With `hour12: false`, some versions of Intl print the start of a day as ", 24:00".
  if (/midnight/i.test(text) || (time === DAY && /(?:,|at) ?24[:.]00/i.test(text))) {
    scanner.fail('a date with "00:00" (its midnight is ambiguous: it could start the day or end it)');
  }
  return { date, time, zone: zone.resolve(date + Math.floor(time)) };
}

/** Takes what `day` lacks, if it comes next. A weekday may stand on either side of the date. */
function takeDay(scanner: Scanner, day: WrittenDay): WrittenDay {
  const afterFiller = <T>(take: (scanner: Scanner) => T | undefined): T | undefined => {
    const { rest } = scanner;
    scanner.take(FILLER);
    const taken = take(scanner);
    if (!taken) scanner.rest = rest;
    return taken;
  };
  const weekday = day.weekday ?? afterFiller(takeWeekday);
  const written = day.written ?? afterFiller(takeDate);
  return { written, weekday: weekday ?? afterFiller(takeWeekday) };
}

function takeWeekday(scanner: Scanner): string | undefined {
  const match = scanner.take(WEEKDAY);
  return match && (match[1] ?? match[2]);
}

/** Whether what would be read as a negative offset could be an end. After an ISO 8601 date it never is. */
function looksLikeRange(text: string): boolean {
  if (/^\d{4}-/.test(text)) return false;
  const [, start, end] = RANGES.map((range) => range.exec(text)).find(Boolean) ?? [];
  return +end > Math.min(+start, 12) || end?.length === 1 || /\d ?[ap]m-\d/i.test(text);
}

function refuseWithoutClock(scanner: Scanner, { written, weekday }: WrittenDay): never {
  if (!written) return scanner.failToRead(hintFor(scanner.rest));
  // A fault of the date comes first, but for a missing year, which may follow the time.
  if (written.readings[0][0]) resolveDate(scanner, written, weekday, undefined);
  const cause = scanner.rest && ` (${show(scanner.rest)} cannot be read as one)`;
  return scanner.fail(`a date with a time of day, such as "2026-03-04T13:00"${cause}`);
}

/** Why `text` has neither a date nor a time, where that can be told. */
function hintFor(text: string): string | undefined {
  if (/^[\d.]+$/.test(text)) return 'a bare number is ambiguous';
  const word = /\p{L}{3,}/u.exec(text)?.[0];
  if (!word) return undefined;
  return MONTH.test(word) ? 'its date is not a day, a month and a year' : `${show(word)} cannot be read`;
}
