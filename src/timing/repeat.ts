import {
  type MonoTypeOperatorFunction,
  Observable,
  type SchedulerLike,
  type Subscriber,
  Subscription,
} from 'rxjs';
import { captureContext, runInContext } from '../runtime/async-context.js';
import { callGuarded } from '../runtime/report-error.js';
import { subscribeHeld } from '../runtime/subscribe-held.js';
import { isTimeFaked, setDelay, timerTime } from '../scheduler/set-delay.js';
import type { Gate } from './gate.js';
import type { Timetable } from './timetable.js';

/** How often the wall clock is read while a run is awaited, in milliseconds. */
const REREAD_PERIOD = 60_000;

/** When a series holds its runs back, and what it does about one that fails. */
export interface RunPolicy {
  /** Makes the gate of one subscription. As a function, it keeps that class out of bundles that only wait. */
  readonly createGate?: (series: Subscriber<never>, onShutForGood: () => void) => Gate;
  readonly onRunError?: (error: unknown) => void;
}

/** How far a series has come. Its owner may change `remaining` at any time. */
export class Progress {
  started = 0;
  startedAt = 0;
  /** When the next run is due. It is `-Infinity` during a run. */
  due = Infinity;
  readClock: () => number = () => 0;
  gate: Gate | undefined = undefined;
  /** Whether a run has come due and waits for the gate. A source that completes without running sets it too. */
  isHeldBack = false;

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
  { createGate, onRunError }: RunPolicy = {},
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
          const due = progress.remaining > 0 && !progress.gate?.isShutForGood ? findDue(now) : undefined;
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
          if (!isWallClock || now >= due) runIfOpen(due);
          // A first run that was worked out from a clock that has since been put back may be too late.
          else if (progress.started === 0 && now < plannedAt) planFirst();
          else waitUntil(due, due - now);
        };
        timer.add(setDelay(scheduler, rereads ? Math.min(delay, REREAD_PERIOD) : delay, wake));
      }

      function runIfOpen(due: number): void {
        const { gate } = progress;
        if (!gate || gate.isOpen) return run(due);
        progress.due = Infinity;
        progress.isHeldBack = true;
        gate.whenOpen(() => plan(() => due));
      }

      function run(due: number): void {
        const wasHeldBack = progress.isHeldBack;
        progress.isHeldBack = false;
        progress.due = -Infinity;
        if (progress !== count) progress.begin();
        let held: Subscription;
        const goOn = (): void => {
          // On a synchronous scheduler the next run would start before this one's teardown.
          callGuarded(() => held.unsubscribe());
          if (progress.isHeldBack) return plan(() => due);
          // Some schedulers tell only wall time. A delay that has run out is believed over their reading.
          plan(
            (now) => timetable.next?.(due, progress.startedAt, now, wasHeldBack),
            isWallClock ? -Infinity : due,
          );
        };
        subscribeHeld(source, (subscription) => subscriber.add((held = subscription)), {
          next: (value) => subscriber.next(value),
          error(error) {
            if (!onRunError) return subscriber.error(error);
            try {
              runInContext(context, () => onRunError(error), undefined);
            } catch (thrown) {
              return subscriber.error(thrown);
            }
            goOn();
          },
          complete: goOn,
        });
      }

      // A run in flight is left to end, and the series then finds that it has no other.
      progress.gate = createGate?.(subscriber, () => progress.due === -Infinity || subscriber.complete());
      planFirst();
    });
}
