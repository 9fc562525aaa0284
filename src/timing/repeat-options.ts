import type { SchedulerLike } from 'rxjs';
import { checkCount } from '../argument/checks.js';
import { schedulerOf, type SchedulerOptions } from '../scheduler/set-delay.js';
import { type Duration, toMilliseconds } from '../time/duration.js';
import { after, type Missed, type Timetable } from './timetable.js';

/** What everything that repeats takes. */
export interface RepeatOptions extends SchedulerOptions {
  /** How long to wait before the series starts. The default is not at all. */
  initialDelay?: Duration;
  /** How many runs there are. The default is `Infinity`. */
  count?: number;
  /** What becomes of slots that pass during a run. The default is `'once'`. A fixed delay has no slots. */
  missed?: Missed;
}

/**
 * Checks the options, and returns the arguments of the repeat engine.
 * @internal
 */
export function planOf(
  timetable: Timetable,
  options: RepeatOptions | undefined,
): [Timetable, SchedulerLike, number] {
  const scheduler = schedulerOf(options);
  const initialDelay = toMilliseconds(options?.initialDelay ?? 0, 'initialDelay');
  return [after(initialDelay, timetable), scheduler, checkCount(options?.count ?? Infinity, 'count')];
}
