import type { Resolved } from '../future/task.js';
import { schedulerOf, type SchedulerOptions } from '../scheduler/set-delay.js';
import { type Duration, toMilliseconds } from '../time/duration.js';
import { type RunContext, ScheduledFuture } from './scheduled-future.js';
import { inDelay } from './timetable.js';

/** A future that succeeds after `delay`, which may be of any length. Cancelling it clears its timer. */
export function waitFor(delay: Duration, options?: SchedulerOptions): ScheduledFuture<void>;
/** Runs `task` after `delay`. Cancelling the future keeps it from starting, or aborts it. */
export function waitFor<R>(
  delay: Duration,
  task: (context: RunContext) => R,
  options?: SchedulerOptions,
): ScheduledFuture<Resolved<R>>;
export function waitFor(
  delay: Duration,
  second?: SchedulerOptions | ((context: RunContext) => unknown),
  third?: SchedulerOptions,
): ScheduledFuture<unknown> {
  const hasTask = typeof second === 'function' || third !== undefined;
  // `_create` refuses what is no task, and `schedulerOf` what is no options.
  const task = hasTask ? (second as (context: RunContext) => unknown) : () => {};
  const scheduler = schedulerOf(hasTask ? third : second);
  return ScheduledFuture._create(task, 1)._start(inDelay(toMilliseconds(delay, 'delay')), scheduler);
}
