import { hasMethod } from '../argument/checks.js';
import { refuse } from '../argument/refuse.js';
import { type Moment, parseMoment } from '../time/moment.js';
import { nextRunOf, type Schedule } from '../time/schedule.js';

/**
 * What becomes of slots that pass during a run: `'once'` runs once more straight away, `'skip'` waits for
 * the next slot, and `'all'` runs once for every slot, also for those that the host slept through.
 */
export type Missed = 'once' | 'skip' | 'all';

/** When runs are due. `undefined` means that none is left. */
export interface Timetable {
  /** Whether its times are on the wall clock, and not the monotonic one. */
  readonly isWallClock: boolean;
  first(now: number): number | undefined;
  /** Absent where there is only ever one run. One that `wasHeldBack` stands for every slot up to its start. */
  next?(due: number, startedAt: number, now: number, wasHeldBack: boolean): number | undefined;
}

/** It has no slots to miss, so `missed` is only checked. */
export function fixedDelay(delay: number, missed?: Missed): Timetable {
  checkMissed(missed);
  return { isWallClock: false, first: (now) => now, next: (_due, _startedAt, now) => now + delay };
}

export function fixedRate(period: number, missed: Missed | undefined): Timetable {
  const slotAfter = (time: number, due: number): number => {
    const slot = due + (Math.floor((time - due) / period) + 1) * period;
    // The division can round down by one.
    return slot > time ? slot : slot + period;
  };
  return { isWallClock: false, first: (now) => now, next: nextSlot(slotAfter, missed) };
}

export function onSchedule(schedule: Schedule, missed: Missed | undefined): Timetable {
  if (!hasMethod(schedule, 'nextRun')) refuse('schedule', 'an object with a nextRun method', schedule);
  const slotAfter = (time: number): number | undefined => nextRunOf(schedule, time);
  return { isWallClock: true, first: slotAfter, next: nextSlot(slotAfter, missed) };
}

export function atMoment(moment: Moment, timeZone: string | undefined): Timetable {
  return { isWallClock: true, first: parseMoment(moment, timeZone) };
}

export function inDelay(delay: number): Timetable {
  return { isWallClock: false, first: (now) => now + delay };
}

/** Starts `timetable` as if it were `delay` later. */
export function after(delay: number, timetable: Timetable): Timetable {
  const first = (now: number): number | undefined => {
    const due = delay === Infinity ? delay : timetable.first(now + delay);
    return due === undefined ? due : Math.max(due, now + delay);
  };
  return delay === 0 ? timetable : { ...timetable, first };
}

function nextSlot(
  slotAfter: (time: number, due: number) => number | undefined,
  missed: Missed | undefined,
): Timetable['next'] {
  checkMissed(missed);
  return (due, startedAt, now, wasHeldBack) => {
    const slot = slotAfter(missed === 'all' && !wasHeldBack ? due : Math.max(due, startedAt), due);
    // A slot at the very end of a run has not passed, so the search starts a microsecond earlier.
    return missed === 'skip' && slot !== undefined && slot < now
      ? slotAfter(Math.max(now - 0.001, due), due)
      : slot;
  };
}

function checkMissed(missed: Missed = 'once'): void {
  if (!['once', 'skip', 'all'].includes(missed))
    refuse('missed', "'once', 'skip' or 'all'", missed, RangeError);
}
