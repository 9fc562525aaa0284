import { type RunHelpers, TestScheduler } from 'rxjs/testing';
import { ChronometerScheduler } from '../../src/index.js';
import { VirtualClock } from '../../src/testing/index.js';

/** A clock that the spec moves, and a scheduler on it. */
export function virtualTime(start?: Date) {
  const clock = new VirtualClock(start);
  return { clock, scheduler: new ChronometerScheduler({ clock }) };
}

/** Runs a marble spec. The default scheduler follows its virtual time. */
export function marbles(spec: (helpers: RunHelpers) => void) {
  new TestScheduler((actual, expected) => expect(actual).toEqual(expected)).run(spec);
}
