import { BehaviorSubject, concat, EMPTY, EmptyError, NEVER, Observable, of, Subject, throwError } from 'rxjs';
import {
  CancellationError,
  createFuture,
  FutureTask,
  immediateCancelledFuture,
  immediateFailedFuture,
  immediateFuture,
  SettableFuture,
  submit,
} from '../../src/index.js';
import { hostTurn, takeReports } from '../support/reports.js';
import { deferred, failed, only, outcomeNow, runningWork, succeeded, throwing } from './fixtures.js';

const boom = new Error('boom');
const cancelled = { state: 'cancelled', error: jasmine.any(CancellationError) };
const client = { subscribe: () => fail('A client is a value, and is not subscribed to') };
const failure = () => immediateFailedFuture(new Error('first'));

function thenableOnce(value) {
  const reads = [(resolve) => resolve(value)];
  return Object.defineProperty({}, 'then', { get: () => reads.pop() });
}

const brokenThenable = () => Object.defineProperty({}, 'then', { get: throwing(boom) });

function runOnce(future) {
  future.run();
  return future;
}

for (const [name, run] of [
  ['submit', (task) => submit(task)],
  ['a FutureTask', (task) => runOnce(new FutureTask(task))],
  ['flatMap', (task) => immediateFuture(1).flatMap((_, context) => task(context))],
  ['recoverWith', (task) => failure().recoverWith((_, context) => task(context))],
  ['fallbackTo', (task) => failure().fallbackTo(task)],
]) {
  describe(`a task run by ${name}`, () => {
    for (const [what, task, outcome] of [
      ['returns nothing', () => {}, succeeded(undefined)],
      ['returns null', () => null, succeeded(null)],
      ['returns a string', () => 'abc', succeeded('abc')],
      ['returns an array', () => [1, 2], succeeded([1, 2])],
      ['returns a function', () => String, succeeded(String)],
      ['returns a client with a subscribe method', () => client, succeeded(client)],
      ['returns a future', () => immediateFuture(1), succeeded(1)],
      ['returns a failed future', () => immediateFailedFuture(boom), failed(boom)],
      ['returns a cancelled future', () => immediateCancelledFuture(), cancelled],
      ['returns an Observable', () => of(1, 2, 3), succeeded(3)],
      ['returns an Observable of undefined', () => of(undefined), succeeded(undefined)],
      ['returns an Observable of a future', () => of(immediateFuture(1)), succeeded(1)],
      ['returns an empty Observable', () => EMPTY, failed(jasmine.any(EmptyError))],
      [
        'returns an Observable that errors',
        () =>
          concat(
            of(1),
            throwError(() => boom),
          ),
        failed(boom),
      ],
      ['returns an object whose `then` cannot be read', brokenThenable, failed(boom)],
      ['throws', throwing(boom), failed(boom)],
      ['throws undefined', throwing(undefined), failed(undefined)],
      ['throws a CancellationError', throwing(new CancellationError()), cancelled],
    ]) {
      it(`ends at once when it ${what}`, () => {
        expect(outcomeNow(run(task))).toEqual(outcome);
      });
    }

    for (const [what, task, outcome] of [
      ['resolves', async () => 1, succeeded(1)],
      ['rejects', () => Promise.reject(boom), failed(boom)],
      ['rejects with a CancellationError', () => Promise.reject(new CancellationError()), cancelled],
      ['gives an Observable', async () => of(1, 2), succeeded(2)],
      ['is a mere thenable', () => ({ then: (resolve) => resolve(1) }), succeeded(1)],
      ['reads `then` once', () => thenableOnce(1), succeeded(1)],
    ]) {
      it(`is awaited when its promise ${what}`, async () => {
        const future = run(task);
        expect(future.state).toBe('pending');
        expect(await future.settled()).toEqual(outcome);
      });
    }
  });
}

describe('a task', () => {
  it('has no AbortController made for it until it reads its signal, which is then always the same', () => {
    const Original = AbortController;
    const made = spyOn(globalThis, 'AbortController').and.callFake(function () {
      return new Original();
    });
    submit(() => NEVER).cancel();
    expect(made).not.toHaveBeenCalled();
    expect(submit((context) => context.signal === context.signal).resultNow()).toBeTrue();
    expect(made).toHaveBeenCalledTimes(1);
  });

  for (const interrupts of [true, false]) {
    it(`that first reads its signal after cancel(${interrupts}) finds aborted ${interrupts}`, () => {
      let context;
      submit((given) => ((context = given), NEVER)).cancel(interrupts);
      expect(context.signal.aborted).toBe(interrupts);
    });
  }

  it('does not have its signal aborted when it succeeds or fails', () => {
    const [good, bad] = [runningWork(), runningWork()];
    good.succeed(1);
    bad.fail(boom);
    expect([good.signal.aborted, bad.signal.aborted, bad.future.exceptionNow()]).toEqual([
      false,
      false,
      boom,
    ]);
  });

  it('waits for its Observable to complete, not just to emit', () => {
    const values = new BehaviorSubject(1);
    const future = submit(() => values);
    values.next(2);
    expect(future.state).toBe('pending');
    values.complete();
    expect(future.resultNow()).toBe(2);
  });

  it('has its Observable torn down before its listeners run', () => {
    const log = [];
    const values = new Subject();
    const source = new Observable((subscriber) => {
      values.subscribe(subscriber);
      return () => log.push('teardown');
    });
    submit(() => source).addListener(() => log.push('listener'));
    values.next(1);
    values.complete();
    expect(log).toEqual(['teardown', 'listener']);
  });

  it('is still cancelled if the teardown of its Observable throws', async () => {
    const future = submit(() => new Observable(() => throwing(boom)));
    expect([future.cancel(), future.state]).toEqual([true, 'cancelled']);
    expect(await takeReports()).toEqual(only({ thrown: [jasmine.objectContaining({ errors: [boom] })] }));
  });

  it('that is async has its Observable unsubscribed from on cancellation', async () => {
    const values = new Subject();
    const future = submit(async () => values);
    await hostTurn();
    expect(values.observed).toBeTrue();
    future.cancel();
    expect(values.observed).toBeFalse();
  });

  it('that is async has its Observable left unstarted if it was cancelled first', async () => {
    const [gate, values] = [deferred(), new Subject()];
    submit(() => gate.promise).cancel();
    gate.resolve(values);
    await hostTurn();
    expect(values.observed).toBeFalse();
  });

  it('that cancels its own future has the future that it returns cancelled too', () => {
    const inner = runningWork();
    const outer = new FutureTask(() => (outer.cancel(), inner.future));
    outer.run();
    expect([outer.state, inner.future.state, inner.signal.aborted]).toEqual(['cancelled', 'cancelled', true]);
  });
});

function setTo(value) {
  const future = new SettableFuture();
  future.set(value);
  return future;
}

for (const [name, give] of [
  ['set', (make) => setTo(make())],
  ['immediateFuture', (make) => immediateFuture(make())],
  ['the resolve of createFuture', (make) => createFuture((resolve) => resolve(make()))],
  ['map', (make) => immediateFuture(1).map(make)],
  ['recover', (make) => failure().recover(make)],
  ['the combine of zip', (make) => immediateFuture(1).zip(immediateFuture(2), make)],
]) {
  describe(`a value given by ${name}`, () => {
    const observable = of(1);

    for (const [what, make, outcome] of [
      ['is adopted if it is a promise', () => Promise.resolve(1), succeeded(1)],
      ['is adopted if it is a rejected promise', () => Promise.reject(boom), failed(boom)],
      [
        'is adopted if it is a function with a `then`',
        () => Object.assign(() => {}, { then: (ok) => ok(1) }),
        succeeded(1),
      ],
      ['is adopted by code that reads `then` once', () => thenableOnce(1), succeeded(1)],
      ['fails the future if its `then` cannot be read', brokenThenable, failed(boom)],
      ['is kept if its `then` is no function', () => ({ then: 1 }), succeeded({ then: 1 })],
      ['is kept if it is an Observable', () => observable, succeeded(observable)],
      ['is kept if it is the Observable of a promise', async () => observable, succeeded(observable)],
    ]) {
      it(what, async () => {
        expect(await give(make).settled()).toEqual(outcome);
      });
    }

    it('is followed synchronously if it is a future, which is cancelled with the result', () => {
      const [first, second] = [runningWork(), runningWork()];
      const future = give(() => first.future);
      first.succeed(1);
      give(() => second.future).cancel();
      expect([future.resultNow(), second.signal.aborted]).toEqual([1, true]);
    });
  });
}

describe('a task', () => {
  it('fails with what the `then` getter of its result throws', () => {
    expect(submit(brokenThenable).exceptionNow()).toBe(boom);
  });

  it('may return a function that is a thenable of an Observable', async () => {
    const thenable = Object.assign(() => {}, { then: (resolve) => resolve(of(1, 2)) });
    expect(await submit(() => thenable)).toBe(2);
  });

  it('has torn down even a synchronous Observable by the time that its future is done', () => {
    const log = [];
    const future = new FutureTask(
      () =>
        new Observable((subscriber) => {
          subscriber.next(1);
          subscriber.complete();
          return () => log.push('teardown');
        }),
    );
    future.addListener(() => log.push('done'));
    future.run();
    expect(log).toEqual(['teardown', 'done']);
  });
});
