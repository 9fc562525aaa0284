import { checkFunction, checkOptionalBoolean, checkOptionalFunction } from '../argument/checks.js';
import { cancel, hearFailure, MAY_BE_EMPTY, runTask } from '../engine/index.js';
import type { Task } from '../future/task.js';
import { inspectKey } from '../runtime/inspect-key.js';
import { schedulerOf, type SchedulerOptions } from '../scheduler/set-delay.js';
import { type Duration, toMilliseconds } from '../time/duration.js';
import { Coalescer } from './coalescer.js';

/**
 * A task that runs when it is signalled, once for any number of signals, and never beside itself. Unlike a
 * debounce, further signals do not put it off. A failure goes to `onError`, or is reported as unobserved,
 * and the operation can be signalled again.
 *
 * @example
 * ```ts
 * const autosave = new ReschedulingOperation(({ signal }) => save(draft, signal), { seconds: 2 });
 * editor.addEventListener('input', () => autosave.signalToRun());
 * ```
 */
export class ReschedulingOperation {
  private readonly coalescer: Coalescer;

  constructor(
    task: Task,
    scheduleDelay: Duration,
    options?: SchedulerOptions & { onError?: (error: unknown) => void },
  ) {
    checkFunction(task, 'task');
    const onError = options?.onError;
    checkOptionalFunction(onError, 'onError');
    this.coalescer = new Coalescer(
      toMilliseconds(scheduleDelay, 'scheduleDelay'),
      schedulerOf(options),
      (run) => {
        if (onError) hearFailure(run, onError);
        runTask(run, task, task, MAY_BE_EMPTY);
      },
    );
  }

  /** Schedules a run after the delay. One that is scheduled keeps its time; one in flight is followed by one more. */
  signalToRun(): void {
    this.coalescer.ask('after the delay');
  }

  /**
   * As `signalToRun` with no delay, and brings a scheduled run forward.
   * @param runInline - Starts the task inside this call, unless a run is in flight.
   */
  signalToRunImmediately(runInline = false): void {
    checkOptionalBoolean(runInline, 'runInline');
    this.coalescer.ask(runInline ? 'inline' : 'at once');
  }

  /** Sets the delay of runs that are scheduled from now on. */
  setScheduleDelay(delay: Duration): void {
    this.coalescer.delay = toMilliseconds(delay, 'delay');
  }

  /** Whether a run is scheduled or in flight. */
  isActive(): boolean {
    return this.coalescer.isActive;
  }

  /** Drops the scheduled run and aborts the one in flight. The operation can be signalled again. */
  cancel(): void {
    const run = this.coalescer.withdraw();
    if (run) cancel(run);
  }

  /** @internal */
  [inspectKey](): string {
    return `ReschedulingOperation[${this.isActive() ? 'active' : 'idle'}]`;
  }
}
