import { DAY, dateOf, END_OF_DATES, fallsOn, monthOf, yearOf } from '../calendar.js';
import type { Scanner } from './scanner.js';

type Reading = readonly [year: string | undefined, month: number, day: number];

/** A date as it was written. Which day it is may depend on a weekday or a year that comes later. */
export interface WrittenDate {
  /** Each order that its numbers may have been meant in. */
  readonly readings: readonly Reading[];
  /** Orders too rare to be taken, which still make it ambiguous. */
  readonly rivals?: readonly Reading[];
  readonly hasMonthName?: boolean;
}

export const MONTH_NAME =
  '(jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|(?:nov|dec)(?:ember)?)(?![a-z])\\.?';
export const WEEKDAY_NAME =
  '((?:sun|mon|tues|wednes|thurs|fri|satur)day|sun|mon|tues?|weds?|thu(?:rs?)?|fri|sat)(?![a-z])\\.?';
const DAY_NUMBER = '([023]?1st|[02]?2nd|[02]?3rd|(?:1\\d|\\d?[04-9])th|\\d\\d?)(?![\\d:])';

// Two digits are a year only where they cannot be the hour.
const YEAR = '(\\d{4}(?!\\d)|\\d\\d(?=,? (?:at )?\\d|$))';

const DAY_MONTH = new RegExp(
  `^${DAY_NUMBER}(?:\\.| of)? ?([-/]?) ?${MONTH_NAME}(?:,? ?\\2? ?['’]?${YEAR})?`,
  'i',
);
const MONTH_DAY = new RegExp(
  `^${MONTH_NAME}(?: the)? ?([-/]?) ?${DAY_NUMBER}(?:[,.]? ?\\2? ?['’]?${YEAR})?`,
  'i',
);
const YEAR_MONTH_DAY = new RegExp(`^(\\d{4}),? ?([-/.]?) ?${MONTH_NAME} ?\\2? ?${DAY_NUMBER}`, 'i');

const YEAR_FIRST = /^([+-]\d{6}|\d{4}) ?([-/.: ]) ?(\d\d?) ?\2 ?(\d\d?)(?![\d:])/;
const COMPACT = /^(\d{4})()(\d\d)(\d\d)(?=(?:\d{4}|\d{6})?(?![\d:]))/;
const YEAR_LAST = /^(\d\d?) ?([-/.]) ?(\d\d?) ?\2 ?(\d{4}|\d\d)(?![\d:]| ?[ap]\.?m)/i;
const WEEK_DATE = /^(\d{4})(-?)w(\d\d)\2([1-7])(?!\d)/i;
const ORDINAL_DATE = /^(\d{4})-(\d{3})(?=t|$)/i;

/** Takes the date that comes next, if one does. */
export function takeDate(scanner: Scanner): WrittenDate | undefined {
  return takeYearFirst(scanner) ?? takeYearLast(scanner) ?? takeNamed(scanner) ?? takeCounted(scanner);
}

/** The one date that fits `written`, with the weekday and the year that were written apart from it. */
export function resolveDate(
  scanner: Scanner,
  written: WrittenDate,
  weekday: string | undefined,
  lateYear: string | undefined,
): number {
  const datesOf = (readings: readonly Reading[]): number[] =>
    readings.flatMap(([year = lateYear, month, day]) => {
      const date = dateOf(yearOf(year ?? scanner.fail('a date with its year')), month, day);
      return date !== undefined && Math.abs(date) < END_OF_DATES ? date : [];
    });
  const fits = (date: number): boolean => !weekday || fallsOn(date, weekday);
  const dates = datesOf(written.readings);
  if (dates.length === 0) scanner.fail('a date that exists');
  const date = dates.find(fits) ?? scanner.fail('a date whose weekday fits it');
  const other = [...dates, ...datesOf(written.rivals ?? [])].find((each) => each !== date && fits(each));
  if (other === undefined) return date;
  const doubt =
    new Date(other).getUTCFullYear() === new Date(date).getUTCFullYear()
      ? 'its day and month could be either way round'
      : 'its year could be the first number or the last';
  return scanner.fail(`an unambiguous date such as "2026-03-04" or "4 March 2026" (${doubt})`);
}

function takeYearFirst(scanner: Scanner): WrittenDate | undefined {
  // Certificates write twelve digits from a short year to the second.
  const short = /^(\d\d)(\d\d)(\d\d)\d{6}(?!\d)/.exec(scanner.rest);
  if (short && dateOf(yearOf(short[1]), +short[2], +short[3]) !== undefined) {
    scanner.failToRead('it is ambiguous: its year could have two digits or four');
  }
  const match = scanner.take(YEAR_FIRST) ?? scanner.take(COMPACT);
  return match && { readings: [[match[1], +match[3], +match[4]]] };
}

function takeYearLast(scanner: Scanner): WrittenDate | undefined {
  const match = scanner.take(YEAR_LAST);
  if (!match) return undefined;
  const [, first, separator, second, last] = match;
  const dayFirst: Reading = [last, +second, +first];
  const monthFirst: Reading = [last, +first, +second];
  const yearFirst: Reading[] = first.length === 2 && last.length === 2 ? [[first, +second, +last]] : [];
  // Dots nearly always follow a day, so a weekday that fits only the other order is a slip.
  return separator === '.' && +second <= 12
    ? { readings: [dayFirst], rivals: [monthFirst, ...yearFirst] }
    : { readings: [dayFirst, monthFirst], rivals: yearFirst };
}

function takeNamed(scanner: Scanner): WrittenDate | undefined {
  const named = (year: string | undefined, month: string, day: string): WrittenDate => ({
    readings: [[year, monthOf(month), parseInt(day)]],
    hasMonthName: true,
  });
  let match: string[] | undefined;
  if ((match = scanner.take(DAY_MONTH))) return named(match[4], match[3], match[1]);
  if ((match = scanner.take(MONTH_DAY))) return named(match[4], match[1], match[3]);
  if ((match = scanner.take(YEAR_MONTH_DAY))) return named(match[1], match[3], match[4]);
  return undefined;
}

/** ISO 8601's dates that count weeks or days through the year. */
function takeCounted(scanner: Scanner): WrittenDate | undefined {
  // `decidingDay` must lie in the year that was named.
  const counted = (year: string, date: number, decidingDay = date): WrittenDate => {
    if (new Date(decidingDay).getUTCFullYear() !== +year) scanner.fail('a date that exists');
    const day = new Date(date);
    const digits = `${day.getUTCFullYear()}`.padStart(4, '0');
    return { readings: [[digits, day.getUTCMonth() + 1, day.getUTCDate()]] };
  };
  const ordinal = scanner.take(ORDINAL_DATE);
  if (ordinal) return counted(ordinal[1], dateOf(+ordinal[1], 1, 1)! + (+ordinal[2] - 1) * DAY);
  const match = scanner.take(WEEK_DATE);
  if (!match) return undefined;
  const [, year, , week, weekday] = match;
  // Week 1 is the one with 4 January, and a week belongs to the year of its Thursday.
  const fourth = dateOf(+year, 1, 4)!;
  const thursday = fourth + (4 - (new Date(fourth).getUTCDay() || 7) + (+week - 1) * 7) * DAY;
  return counted(year, thursday + (+weekday - 4) * DAY, thursday);
}
