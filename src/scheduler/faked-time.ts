import { asyncScheduler } from 'rxjs';
import { runOutsideAngular } from '../runtime/zone.js';
import type { Clock } from './clock.js';

/* eslint-disable @typescript-eslint/unbound-method -- only compared, never called */
const RealDate = Date;
const realPerformanceNow = performance.now;
const loadedAt = Date.now();

/** A fake `Date` that was installed when a real timer fired. That timer's work takes no notice of it. */
let ignoredDate = RealDate;

/** Runs the work of a real timer, so that what it schedules next stays on real time. */
export function runOnRealTime(work: () => void): void {
  ignoredDate = Date;
  try {
    work();
  } finally {
    ignoredDate = RealDate;
  }
}

/**
 * A clock on the virtual time of the test that is running, or `undefined` when time is real.
 *
 * Inside `TestScheduler.run`, `asyncScheduler.now()` counts from zero while `Date` stays real.
 * `fakeAsync`, Jasmine's clock and Sinon's timers replace `Date` and `setTimeout`.
 */
export function fakedClock(): Clock | undefined {
  const isDateFaked = Date !== RealDate && Date !== ignoredDate;
  const rxjsNow = asyncScheduler.now();
  // The common case is decided with one reading.
  if (!isDateFaked && rxjsNow >= loadedAt) return undefined;
  if (Math.abs(rxjsNow - Date.now()) > 1000) return trustingClock(() => asyncScheduler.now(), setRxjsTimer);
  if (!isDateFaked) return undefined;
  return trustingClock(
    () => (performance.now === realPerformanceNow ? Date : performance).now(),
    setFakedTimer,
  );
}

/** A fake can set its date, or freeze it, so a timer that fires is believed over the reading. */
function trustingClock(read: () => number, setTimer: Clock['setTimer']): Clock {
  let offset = 0;
  const monotonic = (): number => read() + offset;
  return {
    now: () => asyncScheduler.now(),
    monotonic,
    setTimer(callback, delay) {
      const due = monotonic() + (setTimer === setFakedTimer ? Math.ceil(delay) : delay);
      return setTimer(() => {
        offset = due - read();
        callback();
      }, delay);
    },
  };
}

function setRxjsTimer(callback: () => void, delay: number): () => void {
  const action = asyncScheduler.schedule(callback, delay);
  return () => action.unsubscribe();
}

/** Uses `setTimeout`, because `flush()` leaves out the intervals that `asyncScheduler` sets. */
function setFakedTimer(callback: () => void, delay: number): () => void {
  const clear = clearTimeout;
  const handle = runOutsideAngular(() => setTimeout(callback, Math.ceil(delay)));
  return () => clear(handle);
}
