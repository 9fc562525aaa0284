import { type MonoTypeOperatorFunction, Observable, type SchedulerLike, Subscription } from 'rxjs';
import { captureContext, runInContext } from '../runtime/async-context.js';
import { subscribeHeld } from '../runtime/subscribe-held.js';
import { isTimeFaked, monotonicTime, setDelay } from '../scheduler/set-delay.js';
import type { Timetable } from './timetable.js';

/** How often the wall clock is read while a run is awaited, in milliseconds. */
const REREAD_PERIOD = 60_000;

/** How far a series has come. Its owner may change `remaining` at any time. */
export class Progress {
  started = 0;
  /** Milliseconds until the present or next run is due. */
  timeLeft: () => number = () => Infinity;

  /** @param remaining - How many runs have not started yet. */
  constructor(public remaining: number) {}
}

/**
 * The one engine that repeats: it subscribes to the source whenever `timetable` says, and never while the
 * last subscription lasts.
 */
export function repeat<T>(
  timetable: Timetable,
  scheduler: SchedulerLike,
  count: number | Progress,
): MonoTypeOperatorFunction<T> {
  const { isWallClock } = timetable;
  const readClock = (): number => (isWallClock ? scheduler.now() : monotonicTime(scheduler));

  return (source) =>
    new Observable((subscriber) => {
      const progress = typeof count === 'number' ? new Progress(count) : count;
      const context = captureContext();

      function plan(findDue: (now: number) => number | undefined, earliest = -Infinity): void {
        try {
          const now = Math.max(readClock(), earliest);
          const due = progress.remaining > 0 ? findDue(now) : undefined;
          if (due === undefined) return subscriber.complete();
          progress.timeLeft = () => due - readClock();
          runInContext(context, () => waitUntil(due, due - now), undefined);
        } catch (error) {
          subscriber.error(error);
        }
      }

      function waitUntil(due: number, delay: number): void {
        if (subscriber.closed) return;
        const rereads = isWallClock && delay < Infinity && !isTimeFaked(scheduler);
        const timer = new Subscription();
        subscriber.add(timer);
        const wake = (): void => {
          timer.unsubscribe();
          const now = readClock();
          if (isWallClock && now < due) waitUntil(due, due - now);
          else run(due, now);
        };
        timer.add(setDelay(scheduler, rereads ? Math.min(delay, REREAD_PERIOD) : delay, wake));
      }

      function run(due: number, startedAt: number): void {
        progress.started++;
        progress.remaining--;
        progress.timeLeft = () => 0;
        subscribeHeld(source, (subscription) => subscriber.add(subscription), {
          next: (value) => subscriber.next(value),
          error: (error) => subscriber.error(error),
          // Some schedulers tell only wall time. A delay that has run out is believed over their reading.
          complete: () => plan((now) => timetable.next?.(due, startedAt, now), isWallClock ? -Infinity : due),
        });
      }

      plan((now) => timetable.first(now));
    });
}
