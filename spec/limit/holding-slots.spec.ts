import { finalize, NEVER } from 'rxjs';
import {
  allAsList,
  ConcurrencyLimiter,
  firstSettled,
  immediateFuture,
  SettableFuture,
  submit,
  toFuture,
} from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { virtualTime } from '../support/virtual-time.js';
import { oneAtATime } from './every-limiter.js';
import { manualWork } from './manual-work.js';

const hidingPlaces = {
  'that the task returned': (task) => task,
  'behind a returned future': (task) => () => submit(task),
  'behind toFuture': (task) => (context) => toFuture(task(context)),
  'behind a chain': (task) => () => submit(task).map(String).recover(String).flatMap(immediateFuture),
  'inside a flatMap': (task) => () => immediateFuture(0).flatMap((_, context) => task(context)),
  'behind a combinator': (task) => () => allAsList([() => 1, task]),
  'behind a bounded combinator': (task) => () => allAsList([task, () => 1], { concurrency: 1 }),
  'behind another limiter': (task) => () => new ConcurrencyLimiter({ maxConcurrency: 1 }).submit(task),
};

for (const [kind, create] of Object.entries(oneAtATime)) {
  describe(`The slot of ${kind}`, () => {
    let work, clock, scheduler, limiter;
    const submitWithNext = (task, options?) => {
      const future = limiter.submit(task, options);
      limiter.submit(work.task('next'));
      return future;
    };
    const expectHeldUntilFinished = async () => {
      expect(work.running()).toEqual(['a']);
      await work.finish('a');
      expect(work.running()).toEqual(['next']);
    };

    beforeEach(() => {
      work = manualWork();
      ({ clock, scheduler } = virtualTime());
      limiter = create({ scheduler });
    });

    for (const [place, hide] of Object.entries(hidingPlaces)) {
      const endings = {
        cancelled: (future) => future.cancel(),
        'cancelled without interruption': (future) => future.cancel(false),
        unsubscribed: (future) => future.subscribe({}).unsubscribe(),
        'timed-out': () => clock.advance(10),
      };
      for (const [ending, end] of Object.entries(endings)) {
        it(`is held for a promise ${place}, ${ending}, until it settles`, async () => {
          const future = submitWithNext(hide(work.stubborn('a')), { timeout: 10, onError() {} });
          end(future);
          expect(future.isDone()).toBeTrue();
          await expectHeldUntilFinished();
        });
      }
    }

    it('is held for a promise that lost a race', async () => {
      const future = submitWithNext(() => firstSettled([work.stubborn('a'), () => 'winner']));
      expect(future.resultNow()).toBe('winner');
      await expectHeldUntilFinished();
    });

    it('is held for a promise whose own timeout fell back', async () => {
      const future = submitWithNext(() =>
        submit(work.stubborn('a')).withTimeout(5, { scheduler, fallback: () => 'stale' }),
      );
      clock.advance(5);
      expect(future.resultNow()).toBe('stale');
      await expectHeldUntilFinished();
    });

    it('is held for an Observable that cancel(false) lets run on', async () => {
      submitWithNext(work.task('a')).cancel(false);
      expect(work.signalOf('a').aborted).toBeFalse();
      await expectHeldUntilFinished();
    });

    it('is held by a task that cancels itself before it returns its promise', async () => {
      const controller = new AbortController();
      submitWithNext((context) => (controller.abort(), work.stubborn('a')(context)), controller);
      await expectHeldUntilFinished();
    });

    it('comes free when a cancelled promise answers with its abort error, which is not reported', async () => {
      submitWithNext(work.stubborn('a')).cancel();
      await work.fail('a', work.signalOf('a').reason);
      expect(work.running()).toEqual(['next']);
    });

    it('comes free when a cancelled promise fails, and that failure is suppressed', async () => {
      submitWithNext(work.stubborn('a')).cancel();
      await work.fail('a', 'late');
      expect(work.running()).toEqual(['next']);
      expect(await takeReports()).toEqual({ unobserved: [], suppressed: ['late'], thrown: [] });
    });

    it('comes free at once when an Observable is cancelled, after its teardown', () => {
      let startedByThen;
      submitWithNext(() => NEVER.pipe(finalize(() => (startedByThen = [...work.started])))).cancel();
      expect([startedByThen, work.started]).toEqual([[], ['next']]);
    });

    it('comes free at once when a SettableFuture is cancelled', () => {
      submitWithNext(() => new SettableFuture()).cancel();
      expect(work.running()).toEqual(['next']);
    });
  });
}
