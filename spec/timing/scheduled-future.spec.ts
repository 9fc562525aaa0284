import { CancellationError, repeatEvery, SettableFuture, waitFor } from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { stubbornWork, useStage } from './stage.js';

describe('a ScheduledFuture', () => {
  let clock, scheduler, starts, contexts, noted, lasting;
  useStage((stage) => ({ clock, scheduler, starts, contexts, noted, lasting } = stage));

  /** Runs last from 10 to 15, from 20 to 25, and so on. */
  const series = (task = () => lasting(5)) => repeatEvery(10, noted(task), { scheduler, initialDelay: 10 });

  const endings = {
    cancel: [(handle) => handle.cancel(), { state: 'cancelled', error: jasmine.any(CancellationError) }],
    set: [(handle) => handle.set('value'), { state: 'succeeded', value: 'value' }],
    setException: [(handle) => handle.setException('error'), { state: 'failed', error: 'error' }],
  };
  for (const [method, [end, outcome]] of Object.entries(endings)) {
    for (const [when, time, aborted] of [
      ['before the first run', 5, []],
      ['during a run', 22, [false, true]],
      ['between runs', 17, [false]],
    ]) {
      it(`ends its schedule on ${method} ${when}`, async () => {
        const future = series();
        clock.advance(time);
        expect([end(future), end(future), scheduler.pending]).toEqual([true, false, 0]);
        clock.advance(100);
        expect(contexts.map(({ signal }) => signal.aborted)).toEqual(aborted);
        expect(await future.settled()).toEqual(outcome);
      });
    }

    it(`ends its schedule when a run calls ${method} on its context, whatever it returns`, async () => {
      const answers = [];
      const future = series((context) => answers.push(end(context), end(context), context.signal.aborted));
      clock.advance(100);
      expect([starts, answers]).toEqual([[10], [true, false, method !== 'set']]);
      expect(await future.settled()).toEqual(outcome);
    });
  }

  for (const method of ['set', 'setFuture']) {
    for (const [when, time, aborted] of [
      ['during a run', 12, true],
      ['between runs', 17, false],
    ]) {
      it(`ends its schedule at once when ${method} is given a pending future ${when}`, () => {
        const [future, other] = [series(), new SettableFuture()];
        clock.advance(time);
        expect(future[method](other)).toBeTrue();
        expect([scheduler.pending, contexts[0].signal.aborted, future.getDelay()]).toEqual([0, aborted, 0]);
        clock.advance(100);
        expect([starts, future.state]).toEqual([[10], 'pending']);
        other.set('adopted');
        expect(future.resultNow()).toBe('adopted');
      });
    }

    it(`ends its schedule at once when ${method} is given a promise`, async () => {
      const [future, work] = [series(), stubbornWork()];
      clock.advance(12);
      future[method](work.promise);
      clock.advance(100);
      work.resolve('adopted');
      expect([await future, starts]).toEqual(['adopted', [10]]);
    });

    it(`passes a cancellation to the future that ${method} adopted`, () => {
      const [future, other] = [series(), new SettableFuture()];
      clock.advance(12);
      future[method](other);
      future.cancel();
      expect(other.state).toBe('cancelled');
    });
  }

  it('lets a run in flight end on cancel(false), and starts no other', () => {
    const future = series();
    clock.advance(12);
    future.cancel(false);
    expect([future.state, contexts[0].signal.aborted, scheduler.pending]).toEqual(['cancelled', false, 1]);
    clock.advance(100);
    expect(starts).toEqual([10]);
  });

  it("aborts its own signal and the run's with the reason for a cancellation", () => {
    const future = series();
    clock.advance(12);
    future.cancel(true, 'closed');
    expect([future.signal.reason.cause, contexts[0].signal.reason.cause]).toEqual(['closed', 'closed']);
  });

  it('passes an order to cancel to the future that a run returned', () => {
    const owned = new SettableFuture();
    const future = series(() => owned);
    clock.advance(10);
    future.cancel();
    expect(owned.state).toBe('cancelled');
  });

  it('only lets go of the future that a run returned when it is set', () => {
    const owned = new SettableFuture();
    const future = series(() => owned);
    clock.advance(10);
    future.set('value');
    expect(owned.state).toBe('pending');
  });

  for (const method of Object.keys(endings)) {
    for (const [kind, errorOf, suppressed] of [
      ['suppresses a failure', () => 'late', ['late']],
      ['does not report the abort error', (signal) => signal.reason, []],
    ]) {
      it(`${kind} of a run that ${method} cut short`, async () => {
        const work = stubbornWork();
        const future = series(() => work.promise).onFailure(() => {});
        clock.advance(10);
        endings[method][0](future);
        work.reject(errorOf(contexts[0].signal));
        expect(await takeReports()).toEqual({ unobserved: [], suppressed, thrown: [] });
      });
    }
  }

  it('stops when a timeout on it runs out', () => {
    const limited = series().withTimeout(22, { scheduler });
    clock.advance(100);
    expect([starts, limited.exceptionNow().name]).toEqual([[10, 20], 'TimeoutError']);
  });

  it('tells the time until the next run, which is zero during a run and once it is done', () => {
    const future = series();
    const delays = [0, 4, 6, 4, 1, 2].map((step) => (clock.advance(step), future.getDelay()));
    future.cancel();
    expect([...delays, future.getDelay()]).toEqual([10, 6, 0, 0, 5, 3, 0]);
  });

  it('tells no negative delay when a run is overdue', () => {
    const future = waitFor(10, { scheduler });
    clock.stall(50);
    expect(future.getDelay()).toBe(0);
    future.cancel();
  });

  it('says in its text when the next run is, or which is in flight', () => {
    const future = series();
    clock.advance(2.5);
    expect(`${future}`).toContain('due in 8 ms');
    clock.advance(20);
    expect(`${future}`).toContain('run 2');
    future.set(new SettableFuture());
    expect(`${future}`).not.toMatch(/due in|run \d/);
  });

  describe('gives each run a context that', () => {
    it('is no thenable, so an async task can return it', async () => {
      const future = waitFor(
        10,
        noted(async (context) => context),
        { scheduler },
      );
      await clock.advanceAsync(10);
      expect(future.resultNow()).toBe(contexts[0]);
    });

    it('can be destructured, and speaks for the future', () => {
      const future = series();
      clock.advance(17);
      const { cancel, isCancelled, getDelay } = contexts[0];
      expect([getDelay(), isCancelled()]).toEqual([3, false]);
      clock.advance(5);
      expect([cancel(false, 'enough'), isCancelled(), contexts[1].signal.aborted]).toEqual([
        true,
        true,
        false,
      ]);
      future.subscribe({ error: (error) => expect(error.cause).toBe('enough') });
      clock.advance(5);
    });

    it('makes no AbortController until its signal is read', () => {
      const created = spyOn(globalThis, 'AbortController').and.callThrough();
      repeatEvery(10, noted(), { scheduler, count: 3 });
      clock.advance(100);
      expect([starts.length, created.calls.count()]).toEqual([3, 0]);
    });
  });
});
