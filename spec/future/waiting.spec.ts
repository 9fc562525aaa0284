import { VirtualTimeScheduler } from 'rxjs';
import {
  CancellationError,
  chronometerScheduler,
  FutureTimeoutError,
  immediateCancelledFuture,
  immediateFailedFuture,
  immediateFuture,
  submit,
} from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { virtualTime } from '../support/virtual-time.js';
import { deferred, only, runningWork, succeeded } from './fixtures.js';

const boom = new Error('boom');

describe('awaiting a future', () => {
  it('runs `finally` when it is cancelled, though its promise never settles', async () => {
    const log = [];
    const future = submit(() => deferred().promise);
    async function load() {
      try {
        log.push(await future);
      } finally {
        log.push('finally');
      }
    }
    const loading = load();
    future.cancel();
    await expectAsync(loading).toBeRejectedWithError(CancellationError);
    expect(log).toEqual(['finally']);
  });

  it('gives native promises, whose callbacks never run synchronously', async () => {
    const log = [];
    const note = (entry) => () => log.push(entry);
    const future = immediateFuture(1);
    const promises = [
      future.then(note('then')),
      immediateFailedFuture(boom).catch(note('catch')),
      future.finally(note('finally')),
      future.get(),
      future.settled(),
    ];
    expect(log).toEqual([]);
    for (const promise of promises) expect(promise.constructor).toBe(Promise);
    await Promise.all(promises);
    expect(log).toEqual(jasmine.arrayWithExactContents(['then', 'catch', 'finally']));
  });

  it('passes each outcome through finally, and a value through catch', async () => {
    const cleanUp = jasmine.createSpy('cleanUp');
    await expectAsync(immediateFuture(1).finally(cleanUp)).toBeResolvedTo(1);
    await expectAsync(immediateFailedFuture(boom).finally(cleanUp)).toBeRejectedWith(boom);
    await expectAsync(immediateCancelledFuture().finally(cleanUp)).toBeRejectedWithError(CancellationError);
    await expectAsync(immediateFuture(1).catch(cleanUp)).toBeResolvedTo(1);
    expect(cleanUp.calls.allArgs()).toEqual([[], [], []]);
  });
});

for (const [method, resultOf] of [
  ['get', (value) => value],
  ['settled', succeeded],
]) {
  describe(method, () => {
    let work, clock, scheduler, controller, signal;

    beforeEach(() => {
      ({ clock, scheduler } = virtualTime());
      [work, controller] = [runningWork(), new AbortController()];
      signal = controller.signal;
    });

    afterEach(() => expect(scheduler.pending).toBe(0));

    it('gives the result that comes in time', async () => {
      const wait = work.future[method]({ timeout: { seconds: 1 }, scheduler, signal });
      clock.advance(999);
      work.succeed(1);
      controller.abort();
      expect(await wait).toEqual(resultOf(1));
    });

    it('gives the result of a finished future even with no time to wait', async () => {
      expect(await immediateFuture(1)[method]({ timeout: 0, scheduler })).toEqual(resultOf(1));
    });

    it('gives up at the timeout, and leaves the future running', async () => {
      const wait = work.future[method]({ timeout: { seconds: 1 }, scheduler });
      clock.advance(1000);
      expect([work.future.state, work.signal.aborted]).toEqual(['pending', false]);
      work.succeed(1);
      await expectAsync(wait).toBeRejectedWithError(FutureTimeoutError, 'The wait timed out after 1000 ms');
    });

    for (const when of ['before', 'during']) {
      it(`gives up with the reason of a signal aborted ${when} the wait, and leaves the future running`, async () => {
        if (when === 'before') controller.abort('why');
        const wait = work.future[method]({ timeout: 1000, scheduler, signal });
        controller.abort('why');
        await expectAsync(wait).toBeRejectedWith('why');
        expect([work.future.state, work.signal.aborted]).toEqual(['pending', false]);
      });
    }

    it('no longer keeps the future going once it has given up', async () => {
      const wait = work.future[method]({ signal });
      work.future.subscribe().unsubscribe();
      expect(work.future.state).toBe('pending');
      controller.abort('why');
      work.future.subscribe().unsubscribe();
      expect(work.future.state).toBe('cancelled');
      await expectAsync(wait).toBeRejectedWith('why');
    });

    it('has a failure that comes after it has given up suppressed', async () => {
      await expectAsync(work.future[method]({ signal: AbortSignal.abort('why') })).toBeRejectedWith('why');
      work.fail(boom);
      expect(await takeReports()).toEqual(only({ suppressed: [boom] }));
    });

    it('takes its time from any scheduler', async () => {
      const virtual = new VirtualTimeScheduler();
      const wait = work.future[method]({ timeout: 50, scheduler: virtual });
      virtual.flush();
      expect(virtual.now()).toBe(50);
      await expectAsync(wait).toBeRejectedWithError(FutureTimeoutError);
    });

    it('sets a timer on the default scheduler, and none without a timeout', async () => {
      const before = chronometerScheduler.pending;
      const waits = [undefined, Infinity, { days: 30 }].map((timeout) => work.future[method]({ timeout }));
      expect(chronometerScheduler.pending).toBe(before + 1);
      work.succeed(1);
      expect(await Promise.all(waits)).toEqual([1, 1, 1].map(resultOf));
    });
  });
}

describe('a wait that is over before it starts', () => {
  it('does not keep the future going, if its signal was aborted', async () => {
    const { future } = runningWork();
    await expectAsync(future.get({ signal: AbortSignal.abort(boom) })).toBeRejectedWith(boom);
    future.subscribe().unsubscribe();
    expect(future.state).toBe('cancelled');
  });

  it('asks for no timer, if the future was done', async () => {
    const scheduler = { now: () => 0, schedule: jasmine.createSpy() };
    expect(await immediateFuture(1).get({ timeout: 10, scheduler })).toBe(1);
    expect(scheduler.schedule).not.toHaveBeenCalled();
  });

  it('is refused, if its scheduler cannot tell the time', () => {
    expect(() => immediateFuture(1).get({ scheduler: { schedule() {} } })).toThrowError(
      TypeError,
      'Expected scheduler to be an RxJS scheduler, got an object',
    );
  });
});
