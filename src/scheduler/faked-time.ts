import { asyncScheduler, type TimestampProvider } from 'rxjs';
import { runOutsideAngular } from '../runtime/zone.js';
import type { Clock } from './clock.js';
import { countAsPeriodic, fakeAsyncTest } from './fake-async.js';
import { currentHost, isKnownFake } from './host.js';

/** Earlier than any real date, and later than the end of any marble test. */
const YEAR_2001 = 1e12;

/** A fake `Date` that was installed when a real timer fired. That timer's work takes no notice of it. */
let ignoredDate: DateConstructor | undefined;

/**
 * How far `Date` is ahead of the timer that is firing. node:test moves it to the end of a tick before it fires
 * any timer, so work is told the time at which it was due, and what it schedules counts from then.
 */
export let tickAhead = 0;

/** Jasmine has one `Date` for all its installs. The only sign of a new one is that its timers are numbered afresh. */
let lastHandle = 0;
let renumberings = 0;

/** Runs the work of a real timer, so that what it schedules next stays on real time. */
export function runOnRealTime(work: () => void): void {
  ignoredDate = Date;
  try {
    work();
  } finally {
    ignoredDate = undefined;
  }
}

/** Whether a fake has replaced the host's globals, even if the running work takes no notice of it. */
export function isFakeInstalled(): boolean {
  const host = currentHost();
  return host.isFake || Date !== host.Date;
}

/**
 * What tells the virtual time of the test that is running, or `undefined` when time is real.
 *
 * Inside `TestScheduler.run`, `asyncScheduler.now()` counts from zero while `Date` stays real. The other
 * fakes replace `Date`, and some also `performance`, which is steadier.
 */
export function fakedSource(): TimestampProvider | undefined {
  const isFaked = isFakeInstalled() && Date !== ignoredDate;
  const rxjsNow = asyncScheduler.now();
  // The common case is decided with one reading.
  if (!isFaked && rxjsNow > YEAR_2001) return undefined;
  if (Math.abs(rxjsNow - Date.now()) > 1000) return asyncScheduler;
  if (!isFaked) return undefined;
  return isKnownFake(performance) || performance.now !== currentHost().performanceNow ? performance : Date;
}

/** A clock on a fake's time. A fake can set its date, or freeze it, so a timer that fires is believed over it. */
export function fakedClock(source: TimestampProvider): Clock {
  const isMarbles = source === asyncScheduler;
  let offset = 0;
  const monotonic = (): number => source.now() - tickAhead + offset;
  return {
    now: () => asyncScheduler.now() - tickAhead,
    monotonic,
    setTimer(callback, exactDelay) {
      const delay = isMarbles ? exactDelay : Math.ceil(exactDelay);
      const due = monotonic() + delay;
      return (isMarbles ? setRxjsTimer : setFakedTimer)(() => {
        offset = due - (source.now() - tickAhead);
        callback();
      }, delay);
    },
  };
}

function setRxjsTimer(callback: () => void, delay: number): () => void {
  const action = asyncScheduler.schedule(callback, delay);
  return () => action.unsubscribe();
}

function setFakedTimer(callback: () => void, delay: number): () => void {
  const date = Date;
  const clear = clearTimeout;
  const test = fakeAsyncTest();
  const isKnown = isKnownFake(setTimeout);
  const due = date.now() + delay - tickAhead;
  const fire = (): void => {
    forget?.();
    if (isKnown && 'isMock' in date) tickAhead = date.now() - due;
    callback();
    tickAhead = 0;
  };
  const othersTimers = test?.pendingTimers.length;
  // node:test takes a negative delay, and fires that timer in its turn within the tick.
  const handle = runOutsideAngular(() => setTimeout(fire, delay - tickAhead));
  const forget = test && test.pendingTimers.length !== othersTimers ? countAsPeriodic(test) : undefined;
  if (+handle <= lastHandle) renumberings++;
  lastHandle = +handle;
  const numbering = renumberings;
  return () => {
    forget?.();
    // Once its fake has gone, clearing a timer throws, or clears another in its place.
    if (!isKnown || (Date === date && numbering === renumberings)) clear(handle);
  };
}
