import {
  ChronometerScheduler,
  chronometerScheduler,
} from 'rx-futures';
import { workerClock } from 'rx-futures/worker';
import { asyncScheduler, defer, interval, map } from 'rxjs';
import type { SchedulerLike } from 'rxjs';

export const schedulers = {
  rxjs: asyncScheduler,
  page: chronometerScheduler,
  // A hidden tab throttles its own timers, but not a worker's.
  worker: new ChronometerScheduler({ clock: workerClock() }),
};

// How long after its ideal time each tick comes, in ms.
export const lateness = (period: number, on: SchedulerLike) =>
  defer(() => {
    const start = performance.now();
    return interval(period, on).pipe(
      map((n) => performance.now() - start - (n + 1) * period),
    );
  });
