import { CancellationError, FutureTimeoutError } from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { virtualTime } from '../support/virtual-time.js';
import { everyLimiter } from './every-limiter.js';
import { manualWork, statesOf } from './manual-work.js';

for (const [kind, create] of Object.entries(everyLimiter)) {
  describe(`A task on ${kind}`, () => {
    const failure = new Error('failure');
    let work, clock, scheduler, limiter;
    const makeWayAfter = (name) => (work.finish(name), clock.advance(1000));

    beforeEach(() => {
      work = manualWork();
      ({ clock, scheduler } = virtualTime());
      limiter = create({ scheduler });
    });

    afterEach(() => expect(scheduler.pending).toBe(0));

    it('waits its turn by priority, then by arrival', () => {
      const priorities = { a: 0, b: 0, c: 1, d: 1 };
      for (const [name, priority] of Object.entries(priorities))
        limiter.submit(work.task(name), { priority });
      for (const name of 'acdb') {
        expect(work.running()).toEqual([name]);
        makeWayAfter(name);
      }
    });

    it('fails with what it threw, undefined included, and the next one starts', () => {
      const failed = limiter.submit(() => {
        throw undefined;
      });
      limiter.submit(work.task('b'));
      clock.advance(1000);
      expect([failed.state, failed.exceptionNow(), work.running()]).toEqual(['failed', undefined, ['b']]);
    });

    it('never starts, and takes no turn, if its signal is already aborted', () => {
      const future = limiter.submit(work.task('a'), { signal: AbortSignal.abort('late'), queueTimeout: 5 });
      limiter.submit(work.task('b'));
      expect([future.state, work.started]).toEqual(['cancelled', ['b']]);
    });

    it('is cancelled by its signal, with the reason, whether it runs or waits', async () => {
      const controller = new AbortController();
      const futures = [...'ab'].map((name) => limiter.submit(work.task(name), { signal: controller.signal }));
      controller.abort('enough');
      expect(work.signalOf('a').aborted).toBeTrue();
      for (const future of futures) {
        const { error } = await future.settled();
        expect([error.constructor, error.cause]).toEqual([CancellationError, 'enough']);
      }
      expect(work.started).toEqual(['a']);
    });

    it('leaves no listener on its signal', () => {
      const { signal } = new AbortController();
      const added = spyOn(signal, 'addEventListener').and.callThrough();
      const removed = spyOn(signal, 'removeEventListener').and.callThrough();
      limiter.submit(work.task('a'), { signal });
      limiter.submit(work.task('b'), { signal }).cancel();
      work.finish('a');
      expect(added).toHaveBeenCalled();
      expect(removed).toHaveBeenCalledTimes(added.calls.count());
    });

    it('never starts once its only subscriber has left', () => {
      limiter.submit(work.task('a'));
      const future = limiter.submit(work.task('b'));
      future.subscribe({}).unsubscribe();
      makeWayAfter('a');
      expect([future.state, work.started]).toEqual(['cancelled', ['a']]);
    });

    it('has its timeout counted from its start, and is then aborted', () => {
      limiter.submit(work.task('a'));
      const future = limiter.submit(work.task('b'), { timeout: { milliseconds: 50 } });
      clock.advance(1000);
      work.finish('a');
      clock.advance(49);
      expect(future.state).toBe('pending');
      clock.advance(1);
      expect(future.exceptionNow()).toBeInstanceOf(FutureTimeoutError);
      expect(future.exceptionNow().message).toMatch(/^A task of \w+Limiter timed out after 50 ms$/);
      expect([work.signalOf('b').aborted, work.running()]).toEqual([true, []]);
    });

    it('has its queueTimeout counted from submit, and then never starts', () => {
      limiter.submit(work.task('a'));
      const future = limiter.submit(work.task('b'), { queueTimeout: 50, timeout: 10 });
      clock.advance(49);
      expect(future.state).toBe('pending');
      clock.advance(1);
      expect(future.exceptionNow()).toBeInstanceOf(FutureTimeoutError);
      expect(future.exceptionNow().message).toMatch(/^The wait for \w+Limiter timed out after 50 ms$/);
      makeWayAfter('a');
      expect(work.started).toEqual(['a']);
    });

    it('is free of its queueTimeout once it has started', () => {
      const futures = [0, 1500].map((queueTimeout, name) =>
        limiter.submit(work.task(name), { queueTimeout }),
      );
      clock.advance(1000);
      makeWayAfter(0);
      expect(statesOf(futures)).toEqual(['succeeded', 'pending']);
    });

    it('leaves no timer when it ends early', () => {
      const limits = { timeout: 50, queueTimeout: 50 };
      const futures = [...'ab'].map((name) => limiter.submit(work.task(name), limits));
      futures[1].cancel();
      work.finish('a');
      expect(statesOf(futures)).toEqual(['succeeded', 'cancelled']);
    });

    it('that awaits its own limiter is freed from the deadlock by queueTimeout', () => {
      const outer = limiter.submit(() => limiter.submit(work.task('inner'), { queueTimeout: 50 }));
      clock.advance(50);
      expect(outer.exceptionNow()).toBeInstanceOf(FutureTimeoutError);
      expect(work.started).toEqual([]);
    });

    it('has a failure that nobody observes reported once', async () => {
      limiter.submit(work.task('a'));
      work.fail('a', failure);
      expect(await takeReports()).toEqual({ unobserved: [failure], suppressed: [], thrown: [] });
    });

    it("has its failure heard by its own onError, or else by the limiter's, and a cancellation by neither", () => {
      const heard = [];
      limiter = create({ scheduler, onError: (error) => heard.push(`limiter ${error}`) });
      limiter.submit(work.task('a'));
      limiter.submit(work.task('b'), { onError: (error) => heard.push(`own ${error}`) });
      limiter.submit(work.task('c')).cancel();
      work.fail('a', 1);
      clock.advance(1000);
      work.fail('b', 2);
      expect(heard).toEqual(['limiter 1', 'own 2']);
    });

    it('is not held up by an onError that throws', async () => {
      const onError = () => {
        throw failure;
      };
      limiter.submit(work.task('a'), { onError });
      limiter.submit(work.task('b'));
      work.fail('a', 'first');
      clock.advance(1000);
      expect(work.running()).toEqual(['b']);
      expect((await takeReports()).thrown).toEqual([failure]);
    });
  });
}
