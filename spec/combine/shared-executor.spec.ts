import { defer, NEVER, of, throwError } from 'rxjs';
import {
  allAsList,
  ConcurrencyLimiter,
  firstSuccessful,
  immediateFailedFuture,
  immediateFuture,
  mapAsList,
  RateLimiter,
  SettableFuture,
  submit,
  successfulAsList,
  whenAllComplete,
} from '../../src/index.js';
import { countsOf, manualWork } from '../limit/manual-work.js';
import { carelessExecutor } from '../limit/own-executors.js';
import { virtualTime } from '../support/virtual-time.js';
import { COMBINATORS, statesOf } from './combinators.js';

const failure = new Error('failure');
const BATCHES = {
  ...COMBINATORS,
  mapAsList: (tasks, options) => mapAsList(tasks, (task, context) => task(context), options),
};

describe('Under a shared executor,', () => {
  let work, heard, concurrency;
  const tasks = (names) => [...names].map(work.task);

  beforeEach(() => {
    work = manualWork();
    heard = [];
    concurrency = new ConcurrencyLimiter({ maxConcurrency: 3, onError: (error) => heard.push(error) });
  });

  for (const [name, combine] of Object.entries(BATCHES)) {
    describe(name, () => {
      it("lets the executor's onError hear a failed input, once", () => {
        combine(tasks('ab'), { concurrency }).onFailure(() => {});
        work.fail('a', failure);
        work.running().forEach(work.finish);
        expect([heard, countsOf(concurrency)]).toEqual([[failure], [0, 0]]);
      });

      it('subscribes to Observables in order, also when the first had to wait', () => {
        concurrency.pause();
        const result = combine(tasks('abcd'), { concurrency });
        concurrency.resume();
        expect(work.started).toEqual([...'abc']);
        result.cancel();
        expect([work.running(), countsOf(concurrency)]).toEqual([[], [0, 0]]);
      });

      it('starts no input after it was cancelled, though the executor still calls it', () => {
        const careless = carelessExecutor();
        const task = jasmine.createSpy();
        combine([task, task], { concurrency: careless }).cancel();
        careless.runAll();
        expect(task).not.toHaveBeenCalled();
      });

      it('does not subscribe to the Observable of a task that cancels it', () => {
        const controller = new AbortController();
        const task = (context) => (controller.abort(), work.task('a')(context));
        combine([task], { concurrency, signal: controller.signal }).onFailure(() => {});
        expect([work.started, countsOf(concurrency)]).toEqual([[], [0, 0]]);
      });
    });
  }

  const deciders = {
    throws: [
      allAsList,
      () => {
        throw failure;
      },
    ],
    'returns a failed future': [allAsList, () => immediateFailedFuture(failure)],
    'errors as it is subscribed to': [allAsList, throwError(() => failure)],
    'wins with a value': [firstSuccessful, () => 1],
    'wins with a future': [firstSuccessful, () => immediateFuture(1)],
    'wins as it is subscribed to': [firstSuccessful, of(1)],
  };
  for (const [how, [combine, input]] of Object.entries(deciders)) {
    it(`nothing starts after an input that had waited, and ${how}`, () => {
      const next = jasmine.createSpy();
      concurrency.pause();
      const result = combine([input, next], { concurrency }).onFailure(() => {});
      concurrency.resume();
      expect([result.isDone(), next.calls.count(), countsOf(concurrency)]).toEqual([true, 0, [0, 0]]);
    });
  }

  it('cancelQueued cancels the one input that waits there, and the batch goes on', () => {
    const summary = whenAllComplete(tasks('abcde'), { concurrency }).call(statesOf);
    concurrency.cancelQueued();
    expect(work.running()).toEqual([...'abc']);
    for (const name of 'abce') work.finish(name);
    expect(summary.resultNow()).toEqual(['succeeded', 'succeeded', 'succeeded', 'cancelled', 'succeeded']);
  });

  it('a cancelled input ends allAsList, as any cancelled input does', () => {
    const result = allAsList(tasks('abcde'), { concurrency });
    concurrency.cancelQueued();
    expect([result.state, work.running(), countsOf(concurrency)]).toEqual(['cancelled', [], [0, 0]]);
  });

  it('an input that was cancelled in the queue never starts, and lets no second one queue', () => {
    const careless = carelessExecutor();
    const result = successfulAsList(tasks('abc'), { concurrency: careless });
    careless.futures[0].cancel();
    careless.runNext();
    expect([work.started, careless.futures.length]).toEqual([[], 2]);
    careless.runAll();
    for (const name of 'bc') work.finish(name);
    expect(result.resultNow()).toEqual([undefined, 'b', 'c']);
  });

  it("an executor's timeout aborts that input alone", () => {
    const { clock, scheduler } = virtualTime();
    const limiter = new ConcurrencyLimiter({ maxConcurrency: 1, scheduler });
    const impatient = { submit: (task) => limiter.submit(task, { timeout: 10 }) };
    const result = successfulAsList(tasks('ab'), { concurrency: impatient });
    clock.advance(10);
    expect([work.signalOf('a').aborted, work.running()]).toEqual([true, ['b']]);
    work.finish('b');
    expect(result.resultNow()).toEqual([undefined, 'b']);
  });

  it('an executor that retries subscribes to an input again', () => {
    let attempts = 0;
    const flaky = defer(() => (++attempts === 1 ? throwError(() => failure) : of(attempts)));
    const retrying = { submit: (task) => submit(task).recover(() => submit(task)) };
    expect(allAsList([flaky, () => 'b'], { concurrency: retrying }).resultNow()).toEqual([2, 'b']);
  });

  it('an executor may answer without running the task', () => {
    const answer = new SettableFuture();
    const result = allAsList([NEVER, NEVER], { concurrency: { submit: () => answer } });
    answer.set('cached');
    expect(result.resultNow()).toEqual(['cached', 'cached']);
  });

  it('a batch uses all of a rate, and waits out a pause that one of its tasks asks for', () => {
    const { clock, scheduler } = virtualTime();
    const rate = new RateLimiter({ limit: 3, interval: 100, scheduler });
    const visit = (item) => (item === 4 && rate.pause(250), clock.monotonic());
    const starts = mapAsList(Array(9).keys(), visit, { concurrency: rate });
    clock.advance(1000);
    expect([starts.resultNow(), scheduler.pending]).toEqual([[0, 0, 0, 100, 100, 350, 350, 350, 450], 0]);
  });

  it('100,000 synchronous tasks that had to wait do not nest', () => {
    concurrency.pause();
    const result = mapAsList(Array(100_000).keys(), (item) => (item % 2 ? item : of(item)), { concurrency });
    concurrency.resume();
    expect(result.resultNow().length).toBe(100_000);
  }, 60_000);
});
