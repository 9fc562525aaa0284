import { currentZone } from '../runtime/zone.js';

/** The part of zone.js's `FakeAsyncTestZoneSpec` that is used here. Each test has its own. */
interface FakeAsyncTest {
  pendingTimers: unknown[];
  pendingPeriodicTimers: unknown[];
  getCurrentTickTime(): number;
  flush(...options: unknown[]): number;
}

/** The tests that have set a timer, and whether each has discarded one. */
const hasDiscarded = /* @__PURE__ */ new WeakMap<FakeAsyncTest, boolean>();

/** The `fakeAsync` test that is running, if any. */
export function fakeAsyncTest(): FakeAsyncTest | undefined {
  // A zone's properties have no types.
  return currentZone()?.get('FakeAsyncTestZoneSpec') as FakeAsyncTest | undefined;
}

/**
 * Makes the timeout that was just set count as periodic, as all of `asyncScheduler`'s timers do. Returns a
 * function to call once it has fired or is cleared.
 *
 * Nothing tells a series that will end from one that will not. An interval would keep `flush()` from running the
 * first, and a plain timeout would fail a test that leaves the second.
 */
export function countAsPeriodic(test: FakeAsyncTest): () => void {
  if (!hasDiscarded.has(test)) {
    hasDiscarded.set(test, false);
    endFlushQuietly(test);
  }
  const id = test.pendingTimers.pop();
  const periodic = test.pendingPeriodicTimers;
  // What a discarded series schedules next is discarded too.
  if (!hasDiscarded.get(test)) periodic.push(id);
  return () => {
    const index = periodic.indexOf(id);
    if (index < 0) hasDiscarded.set(test, true);
    else periodic.splice(index, 1);
  };
}

/** Reaching `flush()`'s limit of turns is no failure if only periodic timers are left. */
function endFlushQuietly(test: FakeAsyncTest): void {
  const flush = test.flush.bind(test);
  test.flush = (...options) => {
    const start = test.getCurrentTickTime();
    try {
      return flush(...options);
    } catch (error) {
      if (test.pendingTimers.length > 0 || !String(error).includes('reaching the limit')) throw error;
      return test.getCurrentTickTime() - start;
    }
  };
}
