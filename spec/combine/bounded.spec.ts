import { NEVER } from 'rxjs';
import { allAsList, CapacityReachedError, ConcurrencyLimiter, SettableFuture } from '../../src/index.js';
import { countsOf, manualWork, promisesSettled } from '../limit/manual-work.js';
import { takeReports } from '../support/reports.js';
import { COMBINATORS } from './combinators.js';

const failure = new Error('failure');
let work, reading;

function reset() {
  work = manualWork();
  reading = { count: 0, isClosed: false };
}

function* lazily(inputs) {
  try {
    for (const input of inputs) {
      if (input === failure) throw failure;
      reading.count++;
      yield input;
    }
  } finally {
    reading.isClosed = true;
  }
}

async function* asynchronously(inputs) {
  yield* lazily(inputs);
}

const tasks = (names) => [...names].map(work.task);

for (const [name, combine] of Object.entries(COMBINATORS)) {
  /** Ends a task in a way that does not decide the result. Only `firstSettled` has none. */
  const pass = (task) => (name === 'firstSuccessful' ? work.fail(task, task) : work.finish(task));

  describe(`${name} with a concurrency`, () => {
    beforeEach(reset);

    it('spends no slot on a future that runs already', () => {
      combine([new SettableFuture(), ...tasks('ab')], { concurrency: 1 }).cancel();
      expect(work.started).toEqual(['a']);
    });

    it('shares an executor, and takes only its own tasks out of the queue when it is cancelled', () => {
      const concurrency = new ConcurrencyLimiter({ maxConcurrency: 1 });
      concurrency.submit(work.task('before'));
      const result = combine(tasks('ab'), { concurrency });
      concurrency.submit(work.task('after'));
      result.cancel();
      work.finish('before');
      expect([...work.started, ...countsOf(concurrency)]).toEqual(['before', 'after', 1, 0]);
    });

    it('fails as a whole when its executor refuses a task', () => {
      const concurrency = new ConcurrencyLimiter({ maxConcurrency: 1, maxQueueSize: 0 });
      expect(combine(tasks('abc'), { concurrency }).exceptionNow()).toBeInstanceOf(CapacityReachedError);
      expect([work.running(), countsOf(concurrency)]).toEqual([[], [0, 0]]);
    });

    if (name !== 'inCompletionOrder') {
      it('lets started work run on in its slot after cancel(false), and starts no more', () => {
        const concurrency = new ConcurrencyLimiter({ maxConcurrency: 1 });
        combine(tasks('ab'), { concurrency }).cancel(false);
        expect([work.running(), countsOf(concurrency)]).toEqual([['a'], [1, 0]]);
        work.finish('a');
        expect([work.started, countsOf(concurrency)]).toEqual([['a'], [0, 0]]);
      });
    }

    for (const [kind, iterate] of Object.entries({ 'a lazy': lazily, 'an async': asynchronously })) {
      describe(`over ${kind} iterable`, () => {
        let result;
        function start(inputs, options) {
          result = combine(iterate(inputs), options).onFailure(() => {});
          return promisesSettled();
        }

        it('ends as it does over an array', async () => {
          const inputs = [...'abcde'].map((value) => () => value);
          expect(await combine(iterate(inputs), { concurrency: 2 })).toEqual(await combine(inputs));
          await promisesSettled();
          expect(reading.isClosed).toBeTrue();
        });

        if (name !== 'firstSettled') {
          it('reads one input for each slot that comes free', async () => {
            await start(tasks('abcde'), { concurrency: 2 });
            expect([reading.count, work.running()]).toEqual([2, ['a', 'b']]);
            await pass('b');
            expect([reading.count, work.running()]).toEqual([3, ['a', 'c']]);
          });
        }

        it("keeps no more than one input in an executor's queue", async () => {
          const concurrency = new ConcurrencyLimiter({ maxConcurrency: 2 });
          await start(tasks('abcde'), { concurrency });
          expect([reading.count, countsOf(concurrency)]).toEqual([3, [2, 1]]);
        });

        it('stops what runs and closes the iterator when its signal is aborted', async () => {
          const controller = new AbortController();
          await start(tasks('abc'), { concurrency: 2, signal: controller.signal });
          controller.abort();
          await promisesSettled();
          expect([result.state, work.running()]).toEqual(['cancelled', []]);
          expect(reading).toEqual({ count: 2, isClosed: true });
        });

        it('fails, and stops what runs, when the iterator throws', async () => {
          await start([work.task('a'), failure], { concurrency: 2 });
          expect([result.exceptionNow(), work.started, work.running()]).toEqual([failure, ['a'], []]);
        });

        it('fails at a value that is no input, and closes the iterator', async () => {
          await start([work.task('a'), 5, work.task('c')], { concurrency: 2 });
          expect(result.exceptionNow().message).toMatch(/^Expected inputs\[1\] to be /);
          expect([work.running(), reading]).toEqual([[], { count: 2, isClosed: true }]);
        });
      });
    }

    it('does not start an input that an async iterable gives after it was cancelled', async () => {
      const page = new SettableFuture();
      const inputs = (async function* () {
        yield* lazily(await page);
      })();
      combine(inputs, { concurrency: 2 }).cancel();
      page.set(tasks('ab'));
      await promisesSettled();
      expect([work.started, reading]).toEqual([[], { count: 1, isClosed: true }]);
    });
  });
}

describe('The first failure of a bounded batch', () => {
  beforeEach(reset);

  for (const [kind, iterate] of Object.entries({ array: Array.from, lazy: lazily, async: asynchronously })) {
    it(`aborts the work that has started, and starts no more (${kind})`, async () => {
      const result = allAsList(iterate([...'abcd'].map(work.stubborn)), { concurrency: 3 });
      result.onFailure(() => {});
      await promisesSettled();
      await work.fail('b', failure);
      expect([result.exceptionNow(), work.started]).toEqual([failure, [...'abc']]);
      expect([...'ac'].map((name) => work.signalOf(name).aborted)).toEqual([true, true]);
      await work.fail('a', work.signalOf('a').reason);
      await work.fail('c', 'another');
      expect((await takeReports()).suppressed).toEqual(['another']);
    });
  }

  it('is heard at once from a future that stands behind waiting tasks', () => {
    const future = new SettableFuture();
    const result = allAsList([NEVER, work.task('waits'), future], { concurrency: 1 });
    future.setException(failure);
    expect([result.exceptionNow(), work.started]).toEqual([failure, []]);
  });
});
