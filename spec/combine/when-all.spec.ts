import { NEVER, of } from 'rxjs';
import {
  CancellationError,
  ConcurrencyLimiter,
  immediateFailedFuture,
  SettableFuture,
  submit,
  whenAllComplete,
  whenAllSucceed,
} from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { marbles, virtualTime } from '../support/virtual-time.js';
import { endless, statesOf } from './combinators.js';

describe('whenAllSucceed', () => {
  it('combines the values, in order, when the last arrives', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const slow = cold('---a|');
      const result = whenAllSucceed([slow, cold('-b|')]).call((values) => values.join('+'));
      expectObservable(result.pipe()).toBe('----(x|)', { x: 'a+b' });
      expectSubscriptions(slow.subscriptions).toBe('^---!');
    });
  });

  for (const [ending, error] of Object.entries({ failed: 'broken', cancelled: new CancellationError() })) {
    it(`has ${ending} as soon as an input has, without combining; it stops what it started, and futures run on`, () => {
      marbles(({ cold, expectObservable, expectSubscriptions, flush }) => {
        const [own, passed] = [cold('----a|'), cold('----a|')];
        const inputs = [own, submit(() => passed), cold('--#', undefined, error)];
        const result = whenAllSucceed(inputs).call(() => fail('It combined'));
        expectObservable(result.pipe()).toBe('--#', undefined, error);
        expectSubscriptions(own.subscriptions).toBe('^-!');
        expectSubscriptions(passed.subscriptions).toBe('^----!');
        flush();
        expect(result.state).toBe(ending);
      });
    });
  }
});

describe('whenAllComplete', () => {
  it('combines the outcomes, in order, however the inputs ended', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const cancellation = new CancellationError();
      const slow = cold('---a|');
      const result = whenAllComplete([slow, cold('-#'), cold('#', undefined, cancellation)]).call(
        (all) => all,
      );
      const outcomes = [
        { state: 'succeeded', value: 'a' },
        { state: 'failed', error: 'error' },
        { state: 'cancelled', error: cancellation },
      ];
      expectObservable(result.pipe()).toBe('----(x|)', { x: outcomes });
      expectSubscriptions(slow.subscriptions).toBe('^---!');
    });
  });

  it('counts as handling the failures', async () => {
    expect(
      await whenAllComplete([immediateFailedFuture(1), Promise.reject(2)]).call(({ length }) => length),
    ).toBe(2);
    expect(await takeReports()).toEqual({ unobserved: [], suppressed: [], thrown: [] });
  });
});

for (const [name, whenAll] of Object.entries({ whenAllSucceed, whenAllComplete })) {
  describe(name, () => {
    it('starts its tasks at the first call, and only once for several', () => {
      const task = jasmine.createSpy();
      const combiner = whenAll([task]);
      expect(task).not.toHaveBeenCalled();
      expect([combiner.call(() => 1), combiner.callAsync(() => 2)].map((each) => each.resultNow())).toEqual([
        1, 2,
      ]);
      expect(task).toHaveBeenCalledTimes(1);
    });

    it('keeps its inputs going while any of its results is waited for', () => {
      const input = endless();
      const combiner = whenAll([input]);
      const subscriptions = [combiner.call(String).subscribe(), combiner.call(String).subscribe()];
      expect(subscriptions.map((each) => (each.unsubscribe(), input.state))).toEqual([
        'pending',
        'cancelled',
      ]);
    });

    it('in call, adopts a promise and keeps an Observable as the value', async () => {
      expect(await whenAll([]).call(async () => 1)).toBe(1);
      expect(await whenAll([]).call(() => NEVER)).toBe(NEVER);
    });

    it('in callAsync, subscribes to an Observable, and unsubscribes when the result is let go', () => {
      marbles(({ cold, expectObservable, expectSubscriptions }) => {
        const next = cold('-a-b|');
        const combined = () => whenAll([cold('-x|')]).callAsync(() => next);
        expectObservable(combined().pipe()).toBe('------(b|)');
        expectObservable(combined().pipe(), '^---!').toBe('');
        expectSubscriptions(next.subscriptions).toBe(['--^---!', '--^-!']);
      });
    });

    it("in callAsync, aborts the combiner's signal when its own is aborted", () => {
      const controller = new AbortController();
      let signal;
      const combiner = whenAll([of(1)], { signal: controller.signal });
      const result = combiner.callAsync((_, context) => ((signal = context.signal), NEVER));
      controller.abort('why');
      expect([result.state, signal.reason.cause]).toEqual(['cancelled', 'why']);
    });

    for (const method of ['call', 'callAsync']) {
      describe(`in ${method}`, () => {
        it('combines no inputs at once', () => {
          const result = whenAll([])[method]((results) => results);
          expect(result.resultNow()).toEqual([]);
        });

        it('fails with what the combiner throws, and is cancelled by a CancellationError', () => {
          const error = new Error('broken');
          const results = [error, new CancellationError()].map((each) =>
            whenAll([])[method](jasmine.createSpy().and.throwError(each)),
          );
          expect(statesOf(results)).toEqual(['failed', 'cancelled']);
          expect(results[0].exceptionNow()).toBe(error);
        });

        it('combines on a scheduler, unless it is cancelled before its turn', () => {
          const { clock, scheduler } = virtualTime();
          const combine = jasmine.createSpy().and.returnValue('combined');
          const results = [1, 2].map(() => whenAll([of(1)])[method](combine, scheduler));
          results[1].cancel();
          expect([combine.calls.count(), scheduler.pending]).toEqual([0, 1]);
          clock.advance(0);
          expect([combine.calls.count(), results[0].resultNow()]).toEqual([1, 'combined']);
        });

        it('combines on an executor, when that has room', () => {
          const limiter = new ConcurrencyLimiter({ maxConcurrency: 1 });
          const busy = new SettableFuture();
          limiter.submit(() => busy);
          const result = whenAll([of(1)])[method](() => limiter.numActive, limiter);
          expect(result.state).toBe('pending');
          busy.set(undefined);
          expect(result.resultNow()).toBe(1);
        });

        it('does not combine if the signal is aborted already', () => {
          const combiner = whenAll([], { signal: AbortSignal.abort() });
          expect(combiner[method](() => fail('It combined')).state).toBe('cancelled');
        });

        it('does not combine again once the signal has been aborted', () => {
          const [controller, combine] = [new AbortController(), jasmine.createSpy()];
          const combiner = whenAll([of(1)], { signal: controller.signal });
          combiner[method](combine);
          controller.abort();
          expect([combiner[method](combine).state, combine.calls.count()]).toEqual(['cancelled', 1]);
        });

        it('refuses a bad combiner or place, with nothing started', () => {
          const task = jasmine.createSpy();
          const combiner = whenAll([task]);
          expect(() => combiner[method]()).toThrowError(
            TypeError,
            'Expected combine to be a function, got undefined',
          );
          expect(() => combiner[method](String, 'here')).toThrowError(
            TypeError,
            /^Expected where .*, got "here"$/,
          );
          expect(task).not.toHaveBeenCalled();
        });
      });
    }
  });
}
