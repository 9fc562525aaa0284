import { from, VirtualTimeScheduler } from 'rxjs';
import { FutureTimeoutError, immediateFuture, SettableFuture, submit } from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { marbles, virtualTime } from '../support/virtual-time.js';
import { deferred, manualWork, only, outcomeNow, runningWork, throwing } from './fixtures.js';

describe('withTimeout', () => {
  let work, clock, scheduler;

  beforeEach(() => {
    ({ clock, scheduler } = virtualTime());
    work = runningWork();
  });

  afterEach(() => expect(scheduler.pending).toBe(0));

  it('fails at the timeout and not before, and cancels the work with that error as the reason', () => {
    const future = work.future.withTimeout({ days: 30 }, { scheduler });
    clock.advance(2_591_999_999);
    expect(future.state).toBe('pending');
    clock.advance(1);
    const error = future.exceptionNow();
    expect(error).toBeInstanceOf(FutureTimeoutError);
    expect(error.message).toBe('The future timed out after 2592000000 ms');
    expect([work.future.state, work.signal.aborted, work.isSubscribed]).toEqual(['cancelled', true, false]);
    expect(outcomeNow(work.future).error.cause).toBe(error);
  });

  it('stops the work before the listeners hear of the timeout', () => {
    let wasAborted;
    work.future.withTimeout(5, { scheduler }).onFailure(() => (wasAborted = work.signal.aborted));
    clock.advance(5);
    expect(wasAborted).toBeTrue();
  });

  it('gives an order, which a shared future obeys unless it is shielded', () => {
    const [bare, shielded] = [new SettableFuture(), new SettableFuture()];
    for (const source of [bare, shielded.nonCancellationPropagating()])
      source.withTimeout(5, { scheduler }).onFailure(() => {});
    clock.advance(5);
    expect([bare.state, shielded.state]).toEqual(['cancelled', 'pending']);
  });

  it('sets no timer for a finished future, nor for Infinity', () => {
    expect(immediateFuture(1).withTimeout(0, { scheduler }).resultNow()).toBe(1);
    expect(work.future.withTimeout(Infinity, { scheduler }).state).toBe('pending');
  });

  it('never times out synchronously', () => {
    const future = work.future.withTimeout(0, { scheduler });
    work.succeed(1);
    expect(future.resultNow()).toBe(1);
  });

  it('follows the virtual time of a marble spec', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const slow = cold('-----a|');
      expectObservable(from(submit(() => slow).withTimeout(3))).toBe(
        '---#',
        undefined,
        jasmine.any(FutureTimeoutError),
      );
      expectSubscriptions(slow.subscriptions).toBe('^--!');
    });
  });

  it('takes its time from any scheduler', () => {
    const virtual = new VirtualTimeScheduler();
    const future = work.future.withTimeout(50, { scheduler: virtual });
    virtual.flush();
    expect([virtual.now(), future.exceptionNow().name]).toEqual([50, 'TimeoutError']);
  });

  it('reports the timeout once if nobody observes it, and not the answer of the aborted work', async () => {
    const request = deferred();
    submit(({ signal }) => {
      signal.addEventListener('abort', () => request.reject(signal.reason));
      return request.promise;
    }).withTimeout(5, { scheduler });
    clock.advance(5);
    expect(await takeReports()).toEqual(only({ unobserved: [jasmine.any(FutureTimeoutError)] }));
  });

  describe('with a fallback', () => {
    it('stops the work, then runs the fallback with no time limit', () => {
      const fallback = manualWork();
      const future = work.future.withTimeout(5, { scheduler, fallback: fallback.task });
      clock.advance(1000);
      expect([work.signal.aborted, fallback.signal.aborted]).toEqual([true, false]);
      fallback.succeed('cached');
      expect(future.resultNow()).toBe('cached');
    });

    it('fails if the fallback does', () => {
      const future = work.future.withTimeout(5, { scheduler, fallback: throwing('worse') });
      clock.advance(5);
      expect(future.exceptionNow()).toBe('worse');
    });

    it('does not run it for a timeout further up', () => {
      const fallback = jasmine.createSpy('fallback');
      const future = work.future.withTimeout(5, { scheduler }).withTimeout(10, { scheduler, fallback });
      clock.advance(10);
      expect([future.exceptionNow().message, fallback.calls.count()]).toEqual([
        'The future timed out after 5 ms',
        0,
      ]);
    });
  });
});
