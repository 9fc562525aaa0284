import { Observable, type OperatorFunction } from 'rxjs';
import { checkFunction } from '../argument/checks.js';
import {
  hasSucceeded,
  type IndexedContext,
  letGo,
  NO_VALUE,
  runStreaming,
  takeError,
  takeValue,
} from '../engine/index.js';
import type { Resolved } from '../future/task.js';
import { subscribeHeld } from '../runtime/subscribe-held.js';
import { schedulerOf, type SchedulerOptions } from '../scheduler/set-delay.js';
import { type Duration, toMilliseconds } from '../time/duration.js';
import { Coalescer } from './coalescer.js';

/**
 * Runs `project` on the latest value, `delay` after the first of a burst. Values that come during a run
 * cause one more, `delay` after it ends, so the last value is never lost, even if the source completes.
 * `project` is a task, and all values of a returned Observable pass through. Unsubscribing aborts it.
 *
 * @example
 * ```ts
 * drafts.pipe(coalesceMap((draft, { signal }) => save(draft, signal), { seconds: 2 }));
 * ```
 */
export function coalesceMap<T, R>(
  project: (value: T, context: IndexedContext) => R,
  delay: Duration,
  options?: SchedulerOptions,
): OperatorFunction<T, Resolved<R>>;
export function coalesceMap<T>(
  project: (value: T, context: IndexedContext) => unknown,
  delay: Duration,
  options?: SchedulerOptions,
): OperatorFunction<T, unknown> {
  checkFunction(project, 'project');
  const length = toMilliseconds(delay, 'delay');
  const scheduler = schedulerOf(options);
  return (source) =>
    new Observable((subscriber) => {
      const latest: T[] = [];
      let index = -1;
      let isSourceComplete = false;
      const completeIfIdle = (): void => {
        if (isSourceComplete && !coalescer.isActive) subscriber.complete();
      };
      const coalescer: Coalescer = new Coalescer(
        length,
        scheduler,
        (run) => runStreaming(run, project, latest.pop(), index, (result) => subscriber.next(result)),
        (run) => {
          if (subscriber.closed) return;
          if (!hasSucceeded(run)) return subscriber.error(takeError(run));
          const result = takeValue(run);
          if (result !== NO_VALUE) subscriber.next(result);
          completeIfIdle();
        },
      );
      subscriber.add(() => {
        const run = coalescer.withdraw();
        if (run) letGo(run);
      });
      subscribeHeld(source, (subscription) => subscriber.add(subscription), {
        next(value) {
          latest[0] = value;
          index++;
          coalescer.ask('after the delay');
        },
        error: (error) => subscriber.error(error),
        complete() {
          isSourceComplete = true;
          completeIfIdle();
        },
      });
    });
}
