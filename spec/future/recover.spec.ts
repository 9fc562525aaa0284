import {
  CancellationError,
  immediateCancelledFuture,
  immediateFailedFuture,
  immediateFuture,
} from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import {
  failed,
  manualExecutor,
  manualWork,
  only,
  outcomeNow,
  runningWork,
  succeeded,
  throwing,
} from './fixtures.js';

class NotFound extends RangeError {}

/** Like Angular's HttpErrorResponse, it is thrown though it is no Error. */
class ErrorResponse {}

const notFound = new NotFound();

for (const [method, handled] of [
  ['recover', succeeded],
  ['recoverWith', succeeded],
  ['mapError', failed],
]) {
  describe(method, () => {
    const wrap = (error) => ({ error });

    for (const [what, classes, error, isCaught] of [
      ['any error', [], notFound, true],
      ['undefined', [], undefined, true],
      ['an AbortError', [], new DOMException('Stopped', 'AbortError'), true],
      ['an error of its class', [NotFound], notFound, true],
      ['an error of a subclass', [Error], notFound, true],
      ['an instance of a class that is no Error', [ErrorResponse], new ErrorResponse(), true],
      ['an error of another class', [TypeError], notFound, false],
      ['a failure when its class is CancellationError', [CancellationError], notFound, false],
      ['undefined when it has a class', [Error], undefined, false],
    ]) {
      it(`${isCaught ? 'catches' : 'passes on'} ${what}, directly or on a where`, () => {
        const executor = manualExecutor();
        for (const where of [undefined, executor]) {
          const future = immediateFailedFuture(error)[method](...classes, wrap, where);
          expect(future.isDone()).toBe(!where || !isCaught);
          executor.runAll();
          expect(outcomeNow(future)).toEqual(isCaught ? handled({ error }) : failed(error));
        }
      });
    }

    it('passes on a value, even one of its class', () => {
      expect(immediateFuture(notFound)[method](NotFound, wrap).resultNow()).toBe(notFound);
    });

    it('catches a cancellation only if its class is CancellationError', () => {
      const source = immediateCancelledFuture();
      expect([source[method](wrap).state, source[method](Error, wrap).state]).toEqual([
        'cancelled',
        'cancelled',
      ]);
      expect(outcomeNow(source[method](CancellationError, wrap))).toEqual(
        handled(wrap(outcomeNow(source).error)),
      );
    });

    it('does not catch its own cancellation', () => {
      const [work, fn] = [runningWork(), jasmine.createSpy('fn')];
      const future = work.future[method](CancellationError, fn);
      future.cancel();
      expect([future.state, work.signal.aborted, fn.calls.count()]).toEqual(['cancelled', true, 0]);
    });

    it('fails with what its callback throws', () => {
      expect(outcomeNow(immediateFailedFuture(notFound)[method](throwing('worse')))).toEqual(failed('worse'));
    });

    it('fails, and does not throw into the settler, if the test of its class throws', async () => {
      const work = runningWork();
      class Picky {
        static [Symbol.hasInstance](error) {
          return error.status === 404;
        }
      }
      const future = work.future[method](Picky, wrap);
      work.fail(undefined);
      expect(future.exceptionNow()).toBeInstanceOf(TypeError);
      expect(await takeReports()).toEqual(only({ suppressed: [undefined] }));
    });
  });
}

describe('mapError', () => {
  it('cancels the future by giving a CancellationError', () => {
    expect(immediateFailedFuture(notFound).mapError((error) => new CancellationError(error)).state).toBe(
      'cancelled',
    );
  });
});

describe('fallbackTo', () => {
  it('starts its task only on a failure', () => {
    const [first, fallback] = [runningWork(), manualWork()];
    const futures = [immediateFuture(1), immediateCancelledFuture(), first.future].map((source) =>
      source.fallbackTo(fallback.task),
    );
    expect(fallback.runs).toBe(0);
    first.fail(notFound);
    fallback.succeed(2);
    expect([fallback.runs, futures.map((future) => future.getNow(future.state))]).toEqual([
      1,
      [1, 'cancelled', 2],
    ]);
  });
});
