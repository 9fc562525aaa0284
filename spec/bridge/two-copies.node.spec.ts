import { cpSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import * as rxjs from 'rxjs';
import * as ours from '../../src/index.js';
import { manualWork } from '../limit/manual-work.js';
import { PATIENCE, run } from '../scheduler/run-program.js';

const require = createRequire(import.meta.url);
const RXJS_BUNDLE = `${dirname(require.resolve('rxjs/package.json'))}/dist/bundles/rxjs.umd.js`;

describe('A future of another copy of the library', () => {
  let theirs, work;
  beforeAll(async () => {
    const folder = new URL('../../second-copy/', import.meta.url);
    cpSync(new URL('../../src/', import.meta.url), folder, { recursive: true });
    theirs = await import(new URL('index.js', folder).href);
  }, PATIENCE);
  beforeEach(() => (work = manualWork()));

  for (const [what, take] of Object.entries({
    'returned by a task': (future) => ours.submit(() => future),
    'returned by map': (future) => ours.immediateFuture(1).map(() => future),
    'returned by a job': (future) => new ours.ConcurrencyLimiter({ maxConcurrency: 1 }).submit(() => future),
    'given to toFuture': (future) => ours.toFuture(future),
    'given to immediateFuture': (future) => ours.immediateFuture(future),
    'given to a race': (future) => ours.firstSettled([future]),
    'given to a list': (future) => ours.allAsList([future]).map(([value]) => value),
    'given to debugCancellation': (future) => ours.debugCancellation(future),
    'given to a pipeline': (future) => ours.ClosingFuture.from(future).finishToFuture(),
  })) {
    describe(what, () => {
      let future, taken;
      beforeEach(() => void (taken = take((future = theirs.submit(work.task('a'))))));

      it('gives its value at once', () => {
        work.finish('a');
        expect([taken instanceof ours.ListenableFuture, taken.resultNow()]).toEqual([true, 'a']);
      });

      for (const interrupts of [true, false]) {
        it(`obeys cancel(${interrupts}), though it has an owner`, () => {
          future.keepAlive();
          taken.cancel(interrupts);
          expect([future.state, work.signalOf('a').aborted]).toEqual(['cancelled', interrupts]);
        });
      }

      it('is let go only when nobody else waits', () => {
        const other = future.subscribe();
        taken.subscribe().unsubscribe();
        expect(future.state).toBe('pending');
        other.unsubscribe();
        expect(future.state).toBe('cancelled');
      });

      it('cancels ours when it is cancelled', () => {
        future.cancel();
        expect(taken.state).toBe('cancelled');
      });
    });
  }

  it('is let go by fromFuture and toPromise', async () => {
    const [first, second] = ['a', 'b'].map((name) => theirs.submit(work.task(name)));
    const controller = new AbortController();
    ours.fromFuture(first).subscribe().unsubscribe();
    const promise = ours.toPromise(second, controller);
    controller.abort('why');
    expect([first.state, second.state]).toEqual(['cancelled', 'cancelled']);
    await expectAsync(promise).toBeRejectedWith('why');
  });

  it('has a CancellationError that is one of ours, and of no subclass', () => {
    const error = new theirs.CancellationError('why');
    const thrown = ours.submit(() => {
      throw error;
    });
    const lookalike = Object.assign(new Error('Stopped'), { name: 'CancellationError' });
    expect(theirs.CancellationError).not.toBe(ours.CancellationError);
    expect([error, lookalike, null].map((each) => each instanceof ours.CancellationError)).toEqual([
      true,
      false,
      false,
    ]);
    expect(error instanceof class extends ours.CancellationError {}).toBeFalse();
    expect(thrown.state).toBe('cancelled');
    expect(thrown.recover(theirs.CancellationError, ({ cause }) => cause).resultNow()).toBe('why');
  });

  it("can come from another copy's limiter, as an executor", () => {
    const executor = new theirs.ConcurrencyLimiter({ maxConcurrency: 1 });
    const limiter = new ours.ConcurrencyLimiter({ maxConcurrency: 2, executor });
    const [first, second] = ['a', 'b'].map((name) => limiter.submit(work.task(name)));
    first.cancel();
    work.finish('b');
    expect([work.signalOf('a').aborted, second.resultNow(), executor.numActive]).toEqual([true, 'b', 0]);
  });
});

describe('A second RxJS', () => {
  const second = require(RXJS_BUNDLE);

  it('lets go of a future, and has its Observables unsubscribed from', () => {
    const source = new second.Subject();
    const future = ours.submit(() => source);
    expect([second.Observable === rxjs.Observable, source.observed]).toEqual([false, true]);
    second.from(future).subscribe().unsubscribe();
    expect([future.state, source.observed]).toEqual(['cancelled', false]);
  });
});

describe('With a Symbol.observable polyfill', () => {
  const POLYFILLS = {
    'symbol-observable': "await import('symbol-observable');",
    'a symbol of its own': "Symbol.observable = Symbol('observable');",
  };
  const useBoth = `
    const second = (await import('node:module')).createRequire(process.cwd() + '/')(${JSON.stringify(RXJS_BUNDLE)});
    for (const { from } of [await import('rxjs'), second]) {
      const future = library.submit(() => new Promise(() => {}));
      from(future).subscribe().unsubscribe();
      say(future.state);
    }`;

  for (const [polyfill, load] of Object.entries(POLYFILLS)) {
    for (const [when, prelude, later] of [
      ['first', load, ''],
      ['between RxJS and the library', `await import('rxjs'); ${load}`, ''],
      ['after a future has been made', '', `library.immediateFuture(1); ${load}`],
    ]) {
      it(
        `(${polyfill}) loaded ${when}, every RxJS lets go of a future`,
        () =>
          expect(run(later + useBoth, prelude)).toEqual({
            status: 0,
            said: ['cancelled', 'cancelled'],
            stderr: '',
          }),
        PATIENCE,
      );
    }
  }
});
