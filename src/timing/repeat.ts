import { type MonoTypeOperatorFunction, Observable, type SchedulerLike, Subscription } from 'rxjs';
import { captureContext, runInContext } from '../runtime/async-context.js';
import { callGuarded } from '../runtime/report-error.js';
import { subscribeHeld } from '../runtime/subscribe-held.js';
import { isTimeFaked, setDelay, timerTime } from '../scheduler/set-delay.js';
import type { Timetable } from './timetable.js';

/** How often the wall clock is read while a run is awaited, in milliseconds. */
const REREAD_PERIOD = 60_000;

/** How far a series has come. Its owner may change `remaining` at any time. */
export class Progress {
  started = 0;
  startedAt = 0;
  /** When the next run is due. It is `-Infinity` during a run. */
  due = Infinity;
  readClock: () => number = () => 0;

  /** @param remaining - How many runs have not started yet. */
  constructor(public remaining: number) {}

  begin(): void {
    this.started++;
    this.remaining--;
    this.startedAt = this.readClock();
  }
}

/**
 * The one engine that repeats: it subscribes to the source whenever `timetable` says, and never while the
 * last subscription lasts.
 *
 * @param count - How many runs there are; or a progress, which the source must `begin` when a run really starts.
 */
export function repeat<T>(
  timetable: Timetable,
  scheduler: SchedulerLike,
  count: number | Progress,
): MonoTypeOperatorFunction<T> {
  const { isWallClock } = timetable;
  const readClock = (): number => (isWallClock ? scheduler.now() : timerTime(scheduler));

  return (source) =>
    new Observable((subscriber) => {
      const progress = typeof count === 'number' ? new Progress(count) : count;
      const context = captureContext();
      progress.readClock = readClock;
      let plannedAt = 0;
      const planFirst = (): void => plan((now) => timetable.first(now));

      function plan(findDue: (now: number) => number | undefined, earliest = -Infinity): void {
        try {
          const now = Math.max(readClock(), earliest);
          plannedAt = now;
          const due = progress.remaining > 0 ? findDue(now) : undefined;
          if (due === undefined) return subscriber.complete();
          progress.due = due;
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
          if (!isWallClock || now >= due) run(due);
          // A first run that was worked out from a clock that has since been put back may be too late.
          else if (progress.started === 0 && now < plannedAt) planFirst();
          else waitUntil(due, due - now);
        };
        timer.add(setDelay(scheduler, rereads ? Math.min(delay, REREAD_PERIOD) : delay, wake));
      }

      function run(due: number): void {
        progress.due = -Infinity;
        if (progress !== count) progress.begin();
        let held: Subscription;
        subscribeHeld(source, (subscription) => subscriber.add((held = subscription)), {
          next: (value) => subscriber.next(value),
          error: (error) => subscriber.error(error),
          complete() {
            // On a synchronous scheduler the next run would start before this one's teardown.
            callGuarded(() => held.unsubscribe());
            // Some schedulers tell only wall time. A delay that has run out is believed over their reading.
            plan((now) => timetable.next?.(due, progress.startedAt, now), isWallClock ? -Infinity : due);
          },
        });
      }

      planFirst();
    });
}
