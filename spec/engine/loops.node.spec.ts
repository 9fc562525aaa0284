import { NEVER } from 'rxjs';
import {
  allAsList,
  ConcurrencyLimiter,
  createFuture,
  firstSettled,
  firstSuccessful,
  repeatEvery,
  submit,
} from '../../src/index.js';
import { manualWork } from '../future/fixtures.js';
import { bytesPerStep, NO_GROWTH } from '../support/heap-growth.js';
import { virtualTime } from '../support/virtual-time.js';

describe('Memory stays flat', () => {
  const limiter = new ConcurrencyLimiter({ maxConcurrency: 2 });
  const { signal } = new AbortController();
  const promise = new Promise(() => {});
  let clock, scheduler, shared;

  beforeEach(() => {
    ({ clock, scheduler } = virtualTime());
    shared = createFuture(() => {}).keepAlive();
  });

  // The task of each reads its signal.
  const rounds = {
    'read a signal': (task) => submit(task),
    'read a signal and map the value': (task) => submit(task).map((value) => [value]),
    'read a signal under a timeout': (task) => submit(task, { timeout: 1000, scheduler }),
    'read a signal in a limiter': (task) => limiter.submit(task),
    'read a signal in a list': (task) => allAsList([task]),
    'are given a long-lived signal': (task) => submit(task, { signal }),
    'beat a long-lived promise': (task) => firstSettled([task, promise]),
    'beat a long-lived future': (task) => firstSuccessful([shared, task]),
    'beat a shield': (task) => firstSettled([shared.nonCancellationPropagating(), task]),
    'beat a task of their own': (task) => firstSettled([() => NEVER, task]),
    'give up a race with a long-lived promise'(task) {
      firstSettled([NEVER, promise]).cancel();
      return submit(task);
    },
  };

  const loops = {
    'a flatMap loop'(round) {
      const loop = () => round().flatMap(loop);
      return loop();
    },
    'a loop of tasks in a slot'(round) {
      const loop = () => submit(() => round().flatMap(loop));
      return new ConcurrencyLimiter({ maxConcurrency: 1 }).submit(loop);
    },
    'a series': (round) => repeatEvery(1, round, { scheduler }),
  };

  for (const [name, start] of Object.entries(loops)) {
    for (const [what, round] of Object.entries(rounds)) {
      it(`in ${name} whose rounds ${what}`, async () => {
        const work = manualWork();
        const future = start(() => round(work.task));
        clock.advance(0);
        const growth = await bytesPerStep(() => (work.succeed('value'), clock.advance(1)), 40_000);
        expect(growth).toBeLessThan(NO_GROWTH);
        expect([work.runs, future.cancel(), work.signal.aborted]).toEqual([42_001, true, true]);
      }, 120_000);
    }
  }
});
