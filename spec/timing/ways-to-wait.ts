import { defer, of } from 'rxjs';
import {
  Chronometer,
  coalesceMap,
  FutureAction,
  Poller,
  pollUntil,
  repeatAtFixedRate,
  repeatEvery,
  repeatOn,
  repeatWithFixedDelay,
  ReschedulingOperation,
  ScheduledExecutor,
  startAfter,
  startAt,
  waitFor,
} from '../../src/index.js';
import { scheduleOf } from './stage.js';

const calling = (task) => defer(() => (task(), of(false)));

/** Calls `task` at each call but the first, and says when that has happened. */
function secondTime(task) {
  let calls = 0;
  return () => calls++ > 0 && (task(), true);
}

/** Every way to have `task` called once, `delay` from now on `scheduler`. */
export const waysToWait = {
  waitFor: (delay, task, scheduler) => waitFor(delay, task, { scheduler }),
  repeatEvery: (delay, task, scheduler) => repeatEvery(delay, secondTime(task), { scheduler, count: 2 }),
  startAfter: (delay, task, scheduler) => calling(task).pipe(startAfter(delay, { scheduler })).subscribe(),
  startAt: (delay, task, scheduler) =>
    calling(task)
      .pipe(startAt(new Date(scheduler.now() + delay), { scheduler }))
      .subscribe(),
  repeatAtFixedRate: (delay, task, scheduler) =>
    calling(secondTime(task))
      .pipe(repeatAtFixedRate(delay, { scheduler, count: 2 }))
      .subscribe(),
  repeatWithFixedDelay: (delay, task, scheduler) =>
    calling(secondTime(task))
      .pipe(repeatWithFixedDelay(delay, { scheduler, count: 2 }))
      .subscribe(),
  repeatOn: (delay, task, scheduler) =>
    calling(task)
      .pipe(repeatOn(scheduleOf(scheduler.now() + delay), { scheduler }))
      .subscribe(),
  pollUntil(delay, task, scheduler) {
    const ask = secondTime(task);
    return defer(() => of(ask()))
      .pipe(pollUntil(Boolean, delay, { scheduler }))
      .subscribe();
  },
  coalesceMap: (delay, task, scheduler) =>
    of(0)
      .pipe(coalesceMap(task, delay, { scheduler }))
      .subscribe(),
  ScheduledExecutor: (delay, task, scheduler) => new ScheduledExecutor({ scheduler }).schedule(task, delay),
  FutureAction: (delay, task, scheduler) =>
    new Chronometer({ scheduler }).execute(FutureAction.in(delay, task)),
  Poller: (delay, task, scheduler) => new Poller(delay, { scheduler }).watch(secondTime(task)),
  ReschedulingOperation: (delay, task, scheduler) =>
    new ReschedulingOperation(task, delay, { scheduler }).signalToRun(),
};
