import { checkOptions } from '../argument/checks.js';
import { END_OF_DATES } from './calendar.js';
import { readDate } from './epoch-time.js';
import type { Schedule } from './schedule.js';
import { parseTimeOfDay, type TimeOfDay } from './time-of-day.js';
import { nextOccurrence, parseTimeZone } from './time-zone.js';

/**
 * A schedule that runs once a day at `timeOfDay`: in the zone that its text names, or else in
 * `options.timeZone`, or else in local time.
 *
 * On a day when the clocks skip that time, it runs later by the length of the gap. On a day when
 * they show it twice, it runs once, at the first. Throws a `TypeError` or `RangeError` for a time
 * that is not valid or a zone that is not known.
 *
 * @example
 * ```ts
 * dailyAt('2:30 am', { timeZone: 'Europe/Berlin' }).nextRun(new Date());
 * ```
 */
export function dailyAt(timeOfDay: TimeOfDay, options?: { readonly timeZone?: string }): Schedule {
  const { time, zone: ownZone } = parseTimeOfDay(timeOfDay, 'timeOfDay');
  checkOptions(options);
  const zone = parseTimeZone(options?.timeZone, 'timeZone');
  return {
    nextRun(after) {
      const now = readDate(after, 'after');
      return now < END_OF_DATES ? new Date(nextOccurrence(ownZone ?? zone, time, now)) : null;
    },
  };
}
