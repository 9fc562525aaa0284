import {
  CircuitBreaker,
  ConcurrencyLimiter,
  FutureCache,
  FutureTimeoutError,
  SettableFuture,
  submitWithRetry,
} from '../../src/index.js';
import { deferred, only } from '../future/fixtures.js';
import { hostTurn, takeReports } from '../support/reports.js';
import { virtualTime } from '../support/virtual-time.js';
import { awaitingExecutor, ignore, stubbornService } from './service.js';

const boom = new Error('boom');

/** Ways to run `task` once, now. */
const EVERY_POLICY = {
  'a retry': (task, options) => submitWithRetry(task, options),
  'a retry with attemptTimeout': (task, options) =>
    submitWithRetry(task, { ...options, attemptTimeout: 1000 }),
  'a breaker': (task, options) => new CircuitBreaker(options).submit(task),
  'a cache that keeps nothing': (task, options) =>
    new FutureCache((_, context) => task(context), { ...options, keepFor: 0 }).get('key'),
};

const EXECUTORS = {
  '': () => undefined,
  ' on a limiter': () => new ConcurrencyLimiter({ maxConcurrency: 1 }),
};

for (const [name, runUnder] of Object.entries(EVERY_POLICY)) {
  describe(name, () => {
    it('aborts its task through an executor that awaits it, and leaves no timer', async () => {
      const { scheduler } = virtualTime();
      const { calls, task } = stubbornService();
      runUnder(task, { executor: awaitingExecutor, scheduler }).cancel();
      expect([calls[0].signal.aborted, scheduler.pending]).toEqual([true, 0]);
      calls[0].reject(calls[0].signal.reason);
      expect(await takeReports()).toEqual(only({}));
    });
  });

  for (const [where, createExecutor] of Object.entries(EXECUTORS)) {
    describe(`${name}${where}`, () => {
      let clock, scheduler, calls, task;
      const run = (given) => runUnder(given, { executor: createExecutor(), scheduler });
      beforeEach(() => {
        ({ clock, scheduler } = virtualTime());
        ({ calls, task } = stubbornService());
      });
      afterEach(() => expect(scheduler.pending).withContext('timers').toBe(0));

      it("aborts the task's signal when a step that reads its value is cancelled, and not before", async () => {
        const body = run(task).map(() => deferred().promise);
        calls[0].resolve('response');
        await hostTurn();
        expect(calls[0].signal.aborted).toBeFalse();
        body.cancel();
        expect(calls[0].signal.aborted).toBeTrue();
      });

      it('keeps a slot that it runs in until the aborted promise settles, and suppresses its failure', async () => {
        const limiter = new ConcurrencyLimiter({ maxConcurrency: 1 });
        limiter.submit(() => run(task)).cancel();
        await hostTurn();
        expect([calls[0].signal.aborted, limiter.numActive]).toEqual([true, 1]);
        calls[0].reject(boom);
        expect(await takeReports()).toEqual(only({ suppressed: [boom] }));
        expect(limiter.numActive).toBe(0);
      });

      it("reports once the timeout of another's that cuts its task short", async () => {
        const shared = new SettableFuture();
        const future = run(() => shared);
        shared.withTimeout(5, { scheduler }).onFailure(ignore);
        clock.advance(5);
        expect(future.state).toBe('cancelled');
        expect(await takeReports()).toEqual(only({ suppressed: [jasmine.any(FutureTimeoutError)] }));
      });

      it('leaves alone a future of others that its task returned, when its subscriber leaves', () => {
        const shared = new SettableFuture();
        run(() => shared)
          .subscribe()
          .unsubscribe();
        expect(shared.state).toBe('pending');
      });

      it('shows what it waits for when it times out', () => {
        const future = run(task).withTimeout(5, { scheduler });
        clock.advance(5);
        expect(future.exceptionNow().stack).toMatch(
          /Still pending:[^]*(submitWithRetry|CircuitBreaker|FutureCache)/,
        );
      });
    });
  }
}
