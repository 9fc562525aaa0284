import type { Observable, SchedulerLike } from 'rxjs';
import { checkCount, checkOptionalFunction, hasMethod } from '../argument/checks.js';
import { refuse } from '../argument/refuse.js';
import { schedulerOf, type SchedulerOptions } from '../scheduler/set-delay.js';
import { type Duration, toMilliseconds } from '../time/duration.js';
import { Gate } from './gate.js';
import type { RunPolicy } from './repeat.js';
import { after, type Missed, type Timetable } from './timetable.js';

/** What lets a series last: through times when it should rest, and through runs that fail. */
export interface SeriesOptions {
  /**
   * Runs start only while its latest value is true, and so not before its first. If any came due meanwhile, one
   * follows when it turns true. A run in flight is left alone. If it completes while false, the series ends.
   */
  activeWhile?: Observable<boolean>;
  /** Hears each run that fails, and the series goes on. If it throws, the series fails with that error. */
  onRunError?: (error: unknown) => void;
}

/** What everything that repeats takes. */
export interface RepeatOptions extends SchedulerOptions, SeriesOptions {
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
): [Timetable, SchedulerLike, number, RunPolicy] {
  const scheduler = schedulerOf(options);
  const initialDelay = toMilliseconds(options?.initialDelay ?? 0, 'initialDelay');
  const count = checkCount(options?.count ?? Infinity, 'count');
  return [after(initialDelay, timetable), scheduler, count, policyOf(options)];
}

/**
 * Checks the options, and returns them as the repeat engine takes them.
 * @internal
 */
export function policyOf(options: SeriesOptions | undefined): RunPolicy {
  const { activeWhile, onRunError } = options ?? {};
  checkOptionalFunction(onRunError, 'onRunError');
  if (activeWhile === undefined) return { onRunError };
  if (!hasMethod(activeWhile, 'subscribe')) refuse('activeWhile', 'an Observable', activeWhile);
  return { onRunError, createGate: (series, onShutForGood) => new Gate(activeWhile, series, onShutForGood) };
}
