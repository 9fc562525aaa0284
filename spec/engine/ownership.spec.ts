// A slot, a close and a termination wait for the task's own work, and for nothing else.
import { NEVER } from 'rxjs';
import {
  allAsList,
  ConcurrencyLimiter,
  firstSettled,
  firstSuccessful,
  immediateFailedFuture,
  immediateFuture,
  Poller,
  submit,
  successfulAsList,
  toFuture,
  waitFor,
} from '../../src/index.js';
import { deferred, manualWork, throwing } from '../future/fixtures.js';
import { KINDS } from '../future/kinds.js';
import { takeReports } from '../support/reports.js';
import { virtualTime } from '../support/virtual-time.js';
import { pass } from './turns.js';
import { WAYS_TO_AWAIT_WORK } from './ways-to-await-work.js';

const boom = new Error('boom');
const ignore = () => {};

/** Succeeds at once, and leaves `future` running. */
const leaving = (future) => allAsList([future, immediateFailedFuture(boom)]).recover(ignore);
const impatient = (future, scheduler) => future.withTimeout(2, { scheduler, fallback: ignore });

/** Each is a task that is soon done, while the work that it starts goes on until `promise` settles. */
const OWN_WORK = {
  'a task that lost a race': (promise) => firstSettled([() => promise, () => 'winner']),
  'a task that timed out': (promise, scheduler) =>
    impatient(
      submit(() => promise),
      scheduler,
    ),
  'a promise that timed out': (promise, scheduler) => impatient(toFuture(promise), scheduler),
  'a promise that a list left': (promise) => leaving(promise),
  'the promises of a race that timed out': (promise, scheduler) =>
    impatient(firstSettled([promise, new Promise(ignore)]), scheduler),
  'a kept-alive future that lost a race': (promise) =>
    firstSettled([submit(() => promise).keepAlive(), () => 'winner']),
  'a shielded future that timed out': (promise, scheduler) =>
    impatient(submit(() => promise).nonCancellationPropagating(), scheduler),
  'a task whose timeout ended a race by way of another input': (promise, scheduler) => {
    const shared = submit(() => NEVER);
    const limited = allAsList([() => promise, shared]).withTimeout(2, { scheduler });
    return successfulAsList([firstSettled([limited, shared])]);
  },
  'a job that is queued in a paused limiter': (promise) => {
    const pool = new ConcurrencyLimiter({ maxConcurrency: 1 });
    pool.pause();
    void promise.then(() => pool.resume());
    return leaving(pool.submit(ignore));
  },
  'a future that lost a race in a later run': (promise, scheduler) => {
    const own = submit(() => promise).keepAlive();
    return waitFor(1, () => firstSettled([own, () => 'winner']), { scheduler });
  },
  'a task that lost a race in the check of a Poller': (promise, scheduler) =>
    new Poller(1, { scheduler }).watch(() => firstSettled([() => promise, () => true])),
};

/** Each is a task that is soon done, and has waited for something that never ends. */
const WORK_OF_OTHERS = {
  'a promise that lost a race': ({ promise }) => firstSettled([async () => 'winner', promise]),
  'a promise that lost a race for a value': ({ promise }) => firstSuccessful([promise, async () => 'winner']),
  'a promise in toFuture that lost a race': ({ promise }) =>
    firstSettled([toFuture(promise), () => 'winner']),
  'a promise in a race that timed out': ({ promise }, scheduler) =>
    impatient(firstSettled([NEVER, promise]), scheduler),
  'a promise in a race that timed out before its other promise settled': ({ promise }, scheduler) =>
    impatient(firstSettled([waitFor(4, { scheduler }).then(), toFuture(promise)]), scheduler),
  'a promise that loses a race which a list left': ({ promise }, scheduler) =>
    leaving(firstSettled([waitFor(4, { scheduler }), promise])),
  'an older future that lost a race': ({ future }) => firstSettled([future, async () => 'winner']),
  'an older future that a list left': ({ future }) => leaving(future),
  'an older future behind a shield': ({ future }, scheduler) =>
    impatient(future.nonCancellationPropagating(), scheduler),
  'an older future that an abandoned task returned': ({ future }) => leaving(submit(() => future)),
  'an older future that an abandoned step returns later': ({ future }, scheduler) =>
    leaving(waitFor(4, { scheduler }).flatMap(() => future)),
};

/** Runs `task` in one way of waiting, and tells whether the wait has ended. */
function begin(start, task) {
  const { clock, scheduler } = virtualTime();
  const trial = {
    hasStarted: false,
    hasEnded: false,
    hasEndedAfter: async (time) => (await pass(clock, time), trial.hasEnded),
  };
  const noted = () => ((trial.hasStarted = true), task(scheduler));
  start(noted, () => void (trial.hasEnded = true), scheduler);
  return trial;
}

for (const [way, start, { endsAtFailure, suppressesFailure } = {}] of WAYS_TO_AWAIT_WORK) {
  describe(way, () => {
    const endings = { succeeds: (future) => future };
    if (!endsAtFailure) endings.fails = (future) => future.map(throwing(boom));

    if (suppressesFailure) afterEach(async () => expect((await takeReports()).unobserved).toEqual([]));

    for (const [ending, end] of Object.entries(endings)) {
      it(`waits for what a task that ${ending} has left running or queued`, async () => {
        for (const [what, task] of Object.entries(OWN_WORK)) {
          const { promise, resolve } = deferred();
          const trial = begin(start, (scheduler) => end(task(promise, scheduler)));
          const seen = [await trial.hasEndedAfter(12), (resolve(), await trial.hasEndedAfter(3))];
          expect(seen).withContext(what).toEqual([false, true]);
        }
      });

      it(`does not wait for the work of others, behind a task that ${ending}`, async () => {
        for (const [what, task] of Object.entries(WORK_OF_OTHERS)) {
          const outside = () => ({ promise: new Promise(ignore), future: submit(() => NEVER).keepAlive() });
          let others = outside();
          const trial = begin(start, (scheduler) => end(task(others, scheduler)));
          // What begins while the task waits for its turn is older than it too.
          if (!trial.hasStarted) others = outside();
          expect([await trial.hasEndedAfter(12), others.future.state])
            .withContext(what)
            .toEqual([true, 'pending']);
        }
      });
    }

    it('waits for every kind of future that the task has left running', async () => {
      for (const [kind, create] of KINDS) {
        const work = manualWork();
        const trial = begin(start, (scheduler) => leaving(create(work.task, scheduler)));
        const seen = [await trial.hasEndedAfter(16), (work.succeed('value'), await trial.hasEndedAfter(3))];
        // Nothing says that a future which is set by hand has work behind it.
        const isSetByHand = ['a SettableFuture', 'a subclass of ListenableFuture'].includes(kind);
        expect(seen).withContext(kind).toEqual([isSetByHand, true]);
      }
    });

    it('waits for no kind of older future that lives on for others', async () => {
      for (const [kind, create] of KINDS) {
        const { clock, scheduler } = virtualTime();
        const older = create(manualWork().task, scheduler);
        older.subscribe();
        // It goes on to its later steps only once the task has begun.
        const trial = begin(start, () => (clock.advance(10), firstSettled([older, immediateFuture()])));
        expect([await trial.hasEndedAfter(6), older.state])
          .withContext(kind)
          .toEqual([true, 'pending']);
      }
    });
  });
}
