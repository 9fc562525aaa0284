import { queueScheduler } from 'rxjs';
import {
  ConcurrencyLimiter,
  firstSuccessful,
  FutureTimeoutError,
  RateLimiter,
  submitWithRetry,
  waitFor,
} from '../../src/index.js';
import { deferred, failed, only, outcomeNow, succeeded, throwing } from '../future/fixtures.js';
import { hostTurn, takeReports } from '../support/reports.js';
import { virtualTime } from '../support/virtual-time.js';
import { ignore, manualService, stubbornService } from './service.js';

const boom = new Error('boom');

describe('submitWithRetry', () => {
  let clock, scheduler, calls, task;
  beforeEach(() => {
    ({ clock, scheduler } = virtualTime());
    ({ calls, task } = manualService());
  });
  afterEach(() => expect(scheduler.pending).withContext('timers').toBe(0));
  const retry = (given, options = {}) =>
    submitWithRetry(given, { delay: 100, jitter: 'none', scheduler, ...options });

  it('numbers its attempts, gives each a signal of its own, and succeeds with the first that does', () => {
    const future = retry(task);
    calls[0].fail(boom);
    clock.advance(99);
    expect([calls.length, String(future)]).toEqual([1, jasmine.stringContaining('pausing after attempt 1')]);
    clock.advance(1);
    calls[1].succeed('value');
    expect(outcomeNow(future)).toEqual(succeeded('value'));
    expect(calls.map(({ attempt, signal }) => [attempt, signal.aborted])).toEqual([
      [1, false],
      [2, false],
    ]);
    expect(calls[0].signal).not.toBe(calls[1].signal);
  });

  it('needs no options', () => expect(submitWithRetry(({ attempt }) => attempt).resultNow()).toBe(1));

  it('retries errors that are no Error, and ends with the last one itself', () => {
    const errors = [undefined, 'text', { status: 503 }];
    const future = retry(({ attempt }) => throwing(errors[attempt - 1])());
    clock.advance(300);
    expect(future.exceptionNow()).toBe(errors[2]);
  });

  for (const [how, stop] of Object.entries({
    'cancel()': (future) => future.cancel(),
    'cancel(false)': (future) => future.cancel(false),
    'its signal': (_, controller) => controller.abort(),
    'a loss of interest': (future) => future.subscribe().unsubscribe(),
  })) {
    it(`ends a pause at once on ${how}, and calls the task no more`, () => {
      const controller = new AbortController();
      const future = retry(task, { signal: controller.signal });
      calls[0].fail(boom);
      stop(future, controller);
      expect([future.state, scheduler.pending]).toEqual(['cancelled', 0]);
      clock.advance(1000);
      expect(calls.length).toBe(1);
    });
  }

  it('never calls the task under a signal that is aborted already', () => {
    expect([retry(task, { signal: AbortSignal.abort() }).state, calls]).toEqual(['cancelled', []]);
  });

  for (const callback of ['retryIf', 'onRetry']) {
    it(`begins no pause if ${callback} cancels it`, () => {
      const future = retry(task, { [callback]: () => future.cancel() });
      calls[0].fail(boom);
      expect([future.state, scheduler.pending]).toEqual(['cancelled', 0]);
    });
  }

  it('fails with what its options throw, or give wrongly', () => {
    const errorWith = (options) => retry(throwing('first'), options).exceptionNow();
    expect(errorWith({ retryIf: throwing(boom) })).toBe(boom);
    expect(errorWith({ minDelayFor: () => '5' }).message).toContain(
      'the result of minDelayFor to be a number',
    );
    expect(errorWith({ jitter: 'full', random: () => 7 }).message).toContain(
      'random to be from 0 to 1, got 7',
    );
  });

  it('overflows no stack on a synchronous scheduler', () => {
    const options = { maxAttempts: Infinity, delay: 0, scheduler: queueScheduler };
    const future = retry(({ attempt }) => (attempt < 20_000 ? throwing(boom)() : attempt), options);
    expect(future.resultNow()).toBe(20_000);
  });

  it('aborts an attempt that takes too long, and tries again', () => {
    const future = retry(
      function loadUser(context) {
        return task(context);
      },
      { attemptTimeout: 50, maxAttempts: 2 },
    );
    clock.advance(200);
    expect(calls.map(({ signal }) => signal.aborted)).toEqual([true, true]);
    expect(future.exceptionNow()).toBeInstanceOf(FutureTimeoutError);
    expect(future.exceptionNow().message).toContain('after 50 ms (task loadUser)');
  });

  it('suppresses the failure of an attempt that it had given up on', async () => {
    const { calls, task } = stubbornService();
    const future = retry(task, { attemptTimeout: 50 });
    clock.advance(150);
    calls[0].reject(boom);
    calls[1].resolve('value');
    expect(await future).toBe('value');
    expect(await takeReports()).toEqual(only({ suppressed: [boom] }));
  });

  it('keeps a slot that it runs in until an attempt that timed out has really ended', async () => {
    const { calls, task } = stubbornService();
    const limiter = new ConcurrencyLimiter({ maxConcurrency: 1 });
    const future = limiter.submit(() => retry(task, { attemptTimeout: 50 }));
    clock.advance(150);
    calls[1].resolve('value');
    await future;
    expect(limiter.numActive).toBe(1);
    calls[0].resolve('late');
    await hostTurn();
    expect(limiter.numActive).toBe(0);
  });

  it('serves the recipe for hedging, which aborts the slower call', () => {
    const future = retry(() => firstSuccessful([task, () => waitFor(300, task, { scheduler })]));
    clock.advance(300);
    calls[1].succeed('second');
    expect([future.resultNow(), ...calls.map(({ signal }) => signal.aborted)]).toEqual([
      'second',
      true,
      false,
    ]);
  });

  describe('on an executor', () => {
    it('holds no slot during a pause, and queues again', () => {
      const executor = new ConcurrencyLimiter({ maxConcurrency: 1 });
      const future = retry(task, { executor });
      calls[0].fail(boom);
      expect(executor.numActive).toBe(0);
      executor.submit(task);
      clock.advance(100);
      expect([calls.length, executor.numQueued]).toEqual([2, 1]);
      future.cancel();
      expect(executor.numQueued).toBe(0);
    });

    it('uses rate for each attempt', () => {
      const executor = new RateLimiter({ limit: 1, interval: 1000, scheduler });
      const starts = [];
      retry(() => (starts.push(scheduler.monotonic()), throwing(boom)()), { executor, onError: ignore });
      clock.advance(5000);
      expect(starts.map((time) => time - starts[0])).toEqual([0, 1000, 2000]);
    });

    it('does not count the wait in the queue against attemptTimeout', () => {
      const executor = new ConcurrencyLimiter({ maxConcurrency: 1 });
      executor.submit(() => waitFor(500, { scheduler }));
      const future = retry(task, { executor, attemptTimeout: 50, maxAttempts: 1 });
      clock.advance(549);
      calls[0].succeed('value');
      expect(future.resultNow()).toBe('value');
    });

    it("has its own onError hear the last failure alone, and otherwise the executor's hear each", () => {
      const heard = [];
      const executor = new ConcurrencyLimiter({ maxConcurrency: 1, onError: (error) => heard.push(error) });
      const failing = ({ attempt }) => throwing(attempt)();
      retry(failing, { executor, onError: (error) => heard.push(`own ${error}`) });
      clock.advance(300);
      retry(failing, { executor });
      clock.advance(300);
      expect(heard).toEqual(['own 3', 1, 2, 3]);
    });

    it('is cancelled with an attempt that the executor cancels', () => {
      const executor = new ConcurrencyLimiter({ maxConcurrency: 1 });
      executor.pause();
      const future = retry(task, { executor });
      executor.cancelQueued();
      expect(future.state).toBe('cancelled');
    });

    it('takes an executor that throws for a failed attempt', () => {
      const future = retry(task, { executor: { submit: throwing(boom) } });
      expect(future.state).toBe('pending');
      clock.advance(300);
      expect(outcomeNow(future)).toEqual(failed(boom));
    });
  });

  it('aborts only the signal of the attempt whose value a cancelled step was reading', () => {
    const controller = new AbortController();
    retry(task, { signal: controller.signal }).map(() => deferred().promise);
    calls[0].fail(boom);
    clock.advance(100);
    calls[1].succeed('response');
    controller.abort();
    expect(calls.map(({ signal }) => signal.aborted)).toEqual([false, true]);
  });
});
