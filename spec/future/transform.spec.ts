import { EmptyError, of } from 'rxjs';
import {
  CancellationError,
  immediateCancelledFuture,
  immediateFailedFuture,
  immediateFuture,
  RejectedExecutionError,
  SettableFuture,
} from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { virtualTime } from '../support/virtual-time.js';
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

const boom = new Error('boom');

for (const [name, step] of [
  ['map', (source, fn) => source.map(fn)],
  ['flatMap', (source, fn) => source.flatMap(fn)],
  ['filter', (source, fn) => source.filter(fn)],
  ['zip', (source, fn) => source.zip(immediateFuture(2), fn)],
]) {
  describe(`the callback of ${name}`, () => {
    it('is skipped by a failure and by a cancellation', () => {
      const fn = jasmine.createSpy('fn');
      expect(outcomeNow(step(immediateFailedFuture(boom), fn))).toEqual(failed(boom));
      expect(step(immediateCancelledFuture(), fn).state).toBe('cancelled');
      expect(fn).not.toHaveBeenCalled();
    });

    it('fails the derived future by throwing, and not the source', () => {
      const source = immediateFuture(1);
      expect([outcomeNow(step(source, throwing(boom))), source.resultNow()]).toEqual([failed(boom), 1]);
    });

    it('cancels the derived future by throwing a CancellationError', () => {
      const error = new CancellationError();
      expect(outcomeNow(step(immediateFuture(1), throwing(error)))).toEqual({ state: 'cancelled', error });
    });

    it('never runs if an earlier listener of the source cancels the derived future', () => {
      const [source, fn] = [new SettableFuture(), jasmine.createSpy('fn')];
      source.addListener(() => derived.cancel());
      const derived = step(source, fn);
      source.set(1);
      expect([derived.state, fn.calls.count()]).toEqual(['cancelled', 0]);
    });

    it('can cancel its own future', () => {
      const source = new SettableFuture();
      const derived = step(source, () => derived.cancel());
      source.set(1);
      expect([source.state, derived.state]).toEqual(['succeeded', 'cancelled']);
    });
  });
}

describe('map', () => {
  it('gives its callback the value and nothing else', () => {
    expect(
      immediateFuture(1)
        .map((...given) => given)
        .resultNow(),
    ).toEqual([1]);
  });

  it('keeps an Observable as a value on a where too', () => {
    const [executor, observable] = [manualExecutor(), of(1)];
    const future = immediateFuture().map(() => observable, executor);
    executor.runAll();
    expect(future.resultNow()).toBe(observable);
  });
});

describe('flatMap', () => {
  it('fails if its callback returns the derived future itself', () => {
    const source = new SettableFuture();
    const derived = source.flatMap(() => derived);
    source.set(1);
    expect(derived.exceptionNow()).toBeInstanceOf(TypeError);
  });

  it('aborts the signal of a callback that returned a future', () => {
    let signal;
    immediateFuture()
      .flatMap((_, context) => ((signal = context.signal), new SettableFuture()))
      .cancel();
    expect(signal.aborted).toBeTrue();
  });
});

describe('filter', () => {
  it('keeps the value for any truthy answer, and otherwise fails with EmptyError', () => {
    const outcomes = [3, 4].map((value) => outcomeNow(immediateFuture(value).filter((given) => given % 2)));
    expect(outcomes).toEqual([succeeded(3), failed(jasmine.any(EmptyError))]);
  });
});

describe('zip', () => {
  let left, right;

  beforeEach(() => {
    [left, right] = [runningWork(), runningWork()];
  });

  it('keeps the order of its inputs, whichever ends first', () => {
    const [pair, joined] = [left.future.zip(right.future), left.future.zip(right.future, (a, b) => a + b)];
    right.succeed('b');
    expect(pair.state).toBe('pending');
    left.succeed('a');
    expect([pair.resultNow(), joined.resultNow()]).toEqual([['a', 'b'], 'ab']);
  });

  it('takes a promise, an Observable, a task or the same future', async () => {
    const future = immediateFuture(2);
    for (const other of [Promise.resolve(2), of(1, 2), () => 2, future])
      expect(await future.zip(other)).toEqual([2, 2]);
  });

  it('fails at the first failure, lets the other future run on, and reports its failure as suppressed', async () => {
    const pair = left.future.zip(right.future);
    right.fail(boom);
    expect([pair.exceptionNow(), left.future.state]).toEqual([boom, 'pending']);
    left.fail('second');
    expect(await takeReports()).toEqual(only({ suppressed: ['second'] }));
  });

  it('stops a task that it started when the other input fails', () => {
    const work = manualWork();
    const pair = left.future.zip(work.task);
    left.fail(boom);
    expect([pair.exceptionNow(), work.signal.aborted]).toEqual([boom, true]);
  });

  it('cancels both inputs', () => {
    left.future.zip(right.future, String).cancel();
    expect([left.signal.aborted, right.signal.aborted]).toEqual([true, true]);
  });
});

const success = () => immediateFuture('input');
const failure = () => immediateFailedFuture('input');

for (const [method, source, other, outcome] of [
  ['map', success, failure, succeeded('input!')],
  ['flatMap', success, failure, succeeded('input!')],
  ['recover', failure, success, succeeded('input!')],
  ['recoverWith', failure, success, succeeded('input!')],
  ['mapError', failure, success, failed('input!')],
]) {
  describe(`${method} with a where`, () => {
    let fn, executor;
    // A failure whose callback never runs must not vanish.
    const unheard = source === failure ? ['input'] : [];

    beforeEach(() => {
      [fn, executor] = [jasmine.createSpy('fn').and.callFake((input) => `${input}!`), manualExecutor()];
    });

    it('runs its callback on an executor or a scheduler', () => {
      const { clock, scheduler } = virtualTime();
      const futures = [executor, scheduler].map((where) => source()[method](fn, where));
      expect(fn).not.toHaveBeenCalled();
      executor.runAll();
      expect(futures.map(outcomeNow)).toEqual([outcome, undefined]);
      clock.advance(0);
      expect(futures.map(outcomeNow)).toEqual([outcome, outcome]);
    });

    it('passes on at once an outcome that is not for its callback', () => {
      expect([outcomeNow(other()[method](fn, executor)), executor.queue]).toEqual([outcomeNow(other()), []]);
    });

    it('never runs a callback that is cancelled while it is queued', async () => {
      source()[method](fn, executor).cancel(false);
      executor.runAll();
      expect(fn).not.toHaveBeenCalled();
      expect(await takeReports()).toEqual(only({ suppressed: unheard }));
    });

    it('fails with the refusal of the executor, returned or thrown', async () => {
      const refusal = new RejectedExecutionError('closed');
      for (const submit of [() => immediateFailedFuture(refusal), throwing(refusal)]) {
        expect(outcomeNow(source()[method](fn, { submit }))).toEqual(failed(refusal));
        expect(await takeReports()).toEqual(only({ suppressed: unheard }));
      }
    });
  });
}
