import { map, Subscription, timer } from 'rxjs';
import { ChronometerScheduler } from '../../src/index.js';
import { VirtualClock } from '../../src/testing/index.js';

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** Virtual time, with tasks that note when they start. */
export function createStage(start?: Date, schedulerOn = (clock) => new ChronometerScheduler({ clock })) {
  const clock = new VirtualClock(start);
  const scheduler = schedulerOn(clock);
  /** The monotonic time, the wall time and the context of each run of a noted task. */
  const [starts, dates, contexts] = [[], [], []];
  const noted =
    (task = (_context) => starts.length) =>
    (context) => {
      starts.push(clock.monotonic());
      dates.push(new Date(clock.now()).toISOString().replace(':00.000Z', 'Z'));
      contexts.push(context);
      return task(context);
    };
  /** Work that gives `value` after `length`. */
  const lasting = (length, value?) => timer(length, scheduler).pipe(map(() => value));
  return { clock, scheduler, starts, dates, contexts, noted, lasting };
}

/** Gives each spec of a suite a new stage, and fails one that leaves an action on its scheduler. */
export function useStage(receive, start?: Date) {
  let stage;
  beforeEach(() => receive((stage = createStage(start))));
  afterEach(() => {
    if (stage.scheduler.pending > 0) fail(`The spec left ${stage.scheduler.pending} actions pending`);
  });
}

/** Work that ignores its signal, and ends when the spec says. */
export function stubbornWork() {
  let resolve, reject;
  const promise = new Promise((...settlers) => ([resolve, reject] = settlers));
  return { promise, resolve, reject };
}

/** A schedule of the given epoch times. */
export function scheduleOf(...times: number[]) {
  return {
    nextRun(after: Date) {
      const time = times.find((each) => each > after.getTime());
      return time === undefined ? null : new Date(time);
    },
  };
}

/** A schedule of each multiple of `period` since the epoch. */
export function multiplesOf(period: number) {
  return { nextRun: (after: Date) => new Date((Math.floor(after.getTime() / period) + 1) * period) };
}

/** `clock`, with timers that fire 3 ms too soon. */
export function hasty(clock) {
  return {
    now: () => clock.now(),
    monotonic: () => clock.monotonic(),
    setTimer: (callback, delay) => clock.setTimer(callback, delay > 3 ? delay - 3 : delay),
  };
}

/** A scheduler like RxJS's own: it tells only wall time, keeps no context, and overflows as hosts do. */
export function foreignScheduler(clock) {
  const scheduler = {
    pending: 0,
    now: () => clock.now(),
    schedule(work, delay?, state?) {
      let clear;
      const withdraw = () => {
        if (clear) scheduler.pending--;
        clear?.();
        clear = undefined;
      };
      const action = Object.assign(new Subscription(withdraw), {
        schedule(nextState, nextDelay = 0) {
          if (action.closed) return action;
          withdraw();
          scheduler.pending++;
          const fire = () => (withdraw(), work.call(action, nextState));
          clear = clock.setTimer(fire, nextDelay < 2 ** 31 ? nextDelay : 0);
          return action;
        },
      });
      return action.schedule(state, delay);
    },
  };
  return scheduler;
}
