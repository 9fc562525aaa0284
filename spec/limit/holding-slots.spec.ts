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
import { manualWork, promisesSettled } from './manual-work.js';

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

describe('In a chain, a slot is not held for a task that comes to wait for that very slot', () => {
  const chainOf = (limits) =>
    limits.reduceRight(
      (wider, maxConcurrency) => [new ConcurrencyLimiter({ maxConcurrency, executor: wider[0] }), ...wider],
      [],
    );
  const leaveBehind = (limiter, task) =>
    limiter.submit(() => limiter.submit(task).nonCancellationPropagating()).cancel();

  for (const limits of [
    [1, 1],
    [1, 1, 1],
    [2, 1, 1],
    [1, 2, 1],
  ]) {
    it(`under limits of ${limits.join(', ')}`, () => {
      const chain = chainOf(limits);
      const inner = jasmine.createSpy();
      leaveBehind(chain[0], inner);
      expect([inner.calls.count(), ...chain.map(({ numActive }) => numActive)]).toEqual([
        1,
        ...limits.map(() => 0),
      ]);
    });
  }

  for (const limits of [[1], [1, 1]]) {
    it(`by way of ${limits.length} other limiters`, () => {
      const [[limiter], others] = [chainOf([1]), chainOf(limits)];
      const inner = jasmine.createSpy();
      others.at(-1).pause();
      limiter
        .submit(() => others[0].submit(() => limiter.submit(inner)).nonCancellationPropagating())
        .cancel();
      expect(limiter.numActive).toBe(1);
      others.at(-1).resume();
      expect([inner.calls.count(), limiter.numActive]).toEqual([1, 0]);
    });
  }

  it('when it is taken back under a lower limit', () => {
    const [narrow, wide] = chainOf([2, 2]);
    const inner = jasmine.createSpy();
    narrow.submit(() => (wide.pause(), narrow.submit(inner).nonCancellationPropagating())).cancel();
    narrow.maxConcurrency = 1;
    wide.resume();
    expect([inner.calls.count(), narrow.numActive, wide.numActive]).toEqual([1, 0, 0]);
  });
});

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

    it('is held for a future that the task started and that lives on, running or queued', async () => {
      const other = new ConcurrencyLimiter({ maxConcurrency: 1 });
      other.pause();
      submitWithNext(() => other.submit(work.stubborn('a')).nonCancellationPropagating()).cancel();
      other.resume();
      await expectHeldUntilFinished();
    });

    it('is held for an earlier future that the cancellation stops', async () => {
      const earlier = submit(work.stubborn('a'));
      submitWithNext(() => earlier).cancel();
      await expectHeldUntilFinished();
    });

    const notItsOwn = {
      'an earlier future that lives on':
        (start, earlier = submit(start)) =>
        () =>
          earlier.nonCancellationPropagating(),
      'a future that it never waited for': (start) => () => void submit(start),
      'a bare promise that lost a race': (start) => () => firstSettled([start(), immediateFuture(1)]),
      'a promise in toFuture that lost a race': (start) => () =>
        firstSettled([toFuture(start()), immediateFuture(1)]),
      'what runs on behind an await': (start) => async () => {
        await firstSettled([start, () => 1]);
      },
    };
    for (const [what, createTask] of Object.entries(notItsOwn)) {
      it(`is not held for ${what}`, async () => {
        const future = submitWithNext(createTask(work.stubborn('a')));
        await promisesSettled();
        future.cancel();
        expect(work.running()).toEqual(['a', 'next']);
      });
    }

    it('is not held for a task that waits for that very slot', () => {
      limiter.submit(() => limiter.submit(work.task('inner')).nonCancellationPropagating()).cancel();
      expect(work.running()).toEqual(['inner']);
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
