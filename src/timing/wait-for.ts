import type { Resolved } from '../future/task.js';
import { schedulerOf, type SchedulerOptions } from '../scheduler/set-delay.js';
import { type Duration, toMilliseconds } from '../time/duration.js';
import { type RunContext, ScheduledFuture } from './scheduled-future.js';
import { inDelay } from './timetable.js';

/** A future that succeeds after `delay`, which may be of any length. Cancelling it, or aborting `signal`, clears its timer. */
export function waitFor(
  delay: Duration,
  options?: SchedulerOptions & { signal?: AbortSignal },
): ScheduledFuture<void>;
/** Runs `task` after `delay`. Cancelling the future, or aborting `signal`, keeps it from starting, or aborts it. */
export function waitFor<R>(
  delay: Duration,
  task: (context: RunContext) => R,
  options?: SchedulerOptions & { signal?: AbortSignal },
): ScheduledFuture<Resolved<R>>;
export function waitFor(
  delay: Duration,
  second?: (SchedulerOptions & { signal?: AbortSignal }) | ((context: RunContext) => unknown),
  third?: SchedulerOptions & { signal?: AbortSignal },
): ScheduledFuture<unknown> {
  const hasTask = typeof second === 'function' || third !== undefined;
  // `_create` refuses what is no task, and `schedulerOf` what is no options.
  const task = hasTask ? (second as (context: RunContext) => unknown) : () => {};
  const options = hasTask ? third : second;
  const scheduler = schedulerOf(options);
  return ScheduledFuture._create(task, 1)._start(
    inDelay(toMilliseconds(delay, 'delay')),
    scheduler,
    options?.signal,
  );
}
