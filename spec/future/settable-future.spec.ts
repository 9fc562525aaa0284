import { CancellationError, IllegalStateError, immediateFuture, SettableFuture } from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { deferred, failed, only, outcomeNow, runningWork, succeeded } from './fixtures.js';

const boom = new Error('boom');

describe('a SettableFuture', () => {
  let future;

  beforeEach(() => {
    future = new SettableFuture();
  });

  const setters = [
    (target) => target.set(2),
    (target) => target.setException(new Error('second')),
    (target) => target.setFuture(immediateFuture(2)),
  ];

  for (const [what, decide, outcome] of [
    ['set', (target) => target.set(1), succeeded(1)],
    ['setException', (target) => target.setException(boom), failed(boom)],
    ['cancel', (target) => target.cancel(), { state: 'cancelled', error: jasmine.any(CancellationError) }],
    ['setFuture', (target) => target.setFuture(new SettableFuture()), undefined],
    ['set with a promise', (target) => target.set(deferred().promise), undefined],
  ]) {
    it(`returns false from every setter after ${what}`, () => {
      expect(decide(future)).toBeTrue();
      expect(setters.map((set) => set(future))).toEqual([false, false, false]);
      expect(outcomeNow(future)).toEqual(outcome);
    });

    it(`with throwIfAlreadyComplete throws from every setter after ${what}`, () => {
      const strict = new SettableFuture({ throwIfAlreadyComplete: true });
      expect(decide(strict)).toBeTrue();
      for (const set of setters) expect(() => set(strict)).toThrowError(IllegalStateError, /already/);
      expect(outcomeNow(strict)).toEqual(outcome);
      expect(strict.cancel()).toBe(outcome === undefined);
    });
  }

  it('is done before its listeners run, so they cannot set it again', () => {
    const results = [];
    future.addListener(() => results.push(future.set(2), future.cancel(), future.resultNow()));
    future.set(1);
    expect(results).toEqual([false, false, 1]);
  });

  it('is cancelled by setException with a CancellationError, and keeps that error', () => {
    const error = new CancellationError('why');
    expect(future.setException(error)).toBeTrue();
    expect(future.state).toBe('cancelled');
    expect(outcomeNow(future).error).toBe(error);
  });

  it('fails if it is set to itself', () => {
    future.setFuture(future);
    expect(future.exceptionNow()).toEqual(new TypeError('A future cannot be its own result'));
  });

  it('can be cancelled when it waits for itself through another future', () => {
    const other = new SettableFuture();
    future.setFuture(other);
    other.setFuture(future);
    expect([future.cancel(), other.state]).toEqual([true, 'cancelled']);
  });

  it('takes a promise in setFuture', async () => {
    expect(future.setFuture(Promise.resolve(1))).toBeTrue();
    expect(await future).toBe(1);
  });

  for (const interrupts of [true, false]) {
    for (const when of ['before', 'after']) {
      it(`passes a cancel(${interrupts}) that came ${when} setFuture on to that future`, () => {
        const work = runningWork();
        if (when === 'before') future.cancel(interrupts, 'why');
        expect(future.setFuture(work.future)).toBe(when === 'after');
        future.cancel(interrupts, 'why');
        expect([outcomeNow(work.future).error.cause, work.signal.aborted]).toEqual(['why', interrupts]);
      });
    }
  }

  it('leaves alone a future that it is given after it has succeeded', () => {
    const work = runningWork();
    future.set(1);
    future.setFuture(work.future);
    expect(work.future.state).toBe('pending');
  });

  describe('has a signal that', () => {
    it('is aborted with the CancellationError, before the listeners run', () => {
      const log = [];
      future.addListener(() => log.push('listener'));
      future.signal.addEventListener('abort', () => log.push(`abort while ${future.state}`));
      future.cancel();
      expect(log).toEqual(['abort while cancelled', 'listener']);
      expect(future.signal.reason).toBe(outcomeNow(future).error);
    });

    it('is not aborted when the future that it follows is cancelled', () => {
      const other = new SettableFuture();
      future.setFuture(other);
      other.cancel();
      expect([future.state, future.signal.aborted, other.signal.aborted]).toEqual(['cancelled', false, true]);
    });
  });

  describe('after clearResult', () => {
    const cleared = jasmine.objectContaining({
      name: 'IllegalStateError',
      message: jasmine.stringMatching('cleared'),
    });

    for (const [state, settle] of [
      ['succeeded', () => future.set(1)],
      ['failed', () => future.onFailure(() => {}).setException(boom)],
    ]) {
      it(`has still ${state}, and gives each later reader an IllegalStateError`, async () => {
        settle();
        future.clearResult();
        future.clearResult();
        expect([future.state, future.isDone(), future.isCancelled()]).toEqual([state, true, false]);
        expect([future.set(2), future.cancel()]).toEqual([false, false]);
        expect(() => future.resultNow()).toThrow(cleared);
        expect(() => future.exceptionNow()).toThrow(cleared);
        expect(outcomeNow(future.map(String))).toEqual(failed(cleared));
        expect(await future.catch((error) => error)).toEqual(cleared);
      });
    }

    it('has given its value to those who were waiting already', async () => {
      const waits = Promise.all([future.then(), future.get()]);
      future.set(1);
      future.clearResult();
      expect(await waits).toEqual([1, 1]);
    });

    it('still reports a failure that nobody saw', async () => {
      future.setException(boom);
      future.clearResult();
      expect(await takeReports()).toEqual(only({ unobserved: [boom] }));
    });

    it('is still cancelled', () => {
      future.cancel(true, 'why');
      future.clearResult();
      expect([future.state, outcomeNow(future).error.cause]).toEqual(['cancelled', 'why']);
    });
  });

  it('refuses clearResult while it is pending', () => {
    expect(() => future.clearResult()).toThrowError(IllegalStateError, /pending/);
    expect([future.set(1), future.resultNow()]).toEqual([true, 1]);
  });
});
