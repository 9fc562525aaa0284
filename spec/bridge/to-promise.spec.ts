import { EmptyError, NEVER, range, Subject, tap } from 'rxjs';
import { CancellationError, immediateFuture, SettableFuture, submit, toPromise } from '../../src/index.js';
import { hostTurn, takeReports } from '../support/reports.js';
import { marbles } from '../support/virtual-time.js';

const outcomeOf = (promise) =>
  promise.then(
    (value) => ({ value }),
    (error) => ({ error }),
  );

describe('toPromise of an Observable', () => {
  for (const [behaviour, work, aborts, subscribed, expected] of [
    ['gives its last value', '-a-b-|', '', '^----!', { value: 'b' }],
    ['rejects with its error', '-a-#', '', '^--!', { error: 'error' }],
    ['rejects with EmptyError if it has no value', '--|', '', '^-!', { error: jasmine.any(EmptyError) }],
    ['unsubscribes on an abort, and rejects with the reason', '-a---|', '---x', '^--!', { error: 'why' }],
    ['takes no notice of a later abort', '-a|', '---x', '^-!', { value: 'a' }],
  ]) {
    it(behaviour, async () => {
      let promise;
      marbles(({ cold, expectSubscriptions }) => {
        const source = cold(work);
        const controller = new AbortController();
        promise = toPromise(source, { signal: controller.signal });
        cold(aborts).subscribe(() => controller.abort('why'));
        expectSubscriptions(source.subscriptions).toBe(subscribed);
      });
      expect(promise).toBeInstanceOf(Promise);
      expect(await outcomeOf(promise)).toEqual(expected);
    });
  }

  it('never subscribes if the signal is aborted already', async () => {
    let promise;
    marbles(({ cold, expectSubscriptions }) => {
      const source = cold('(a|)');
      promise = toPromise(source, { signal: AbortSignal.abort('why') });
      expectSubscriptions(source.subscriptions).toBe([]);
    });
    expect(await outcomeOf(promise)).toEqual({ error: 'why' });
  });

  it('stops a synchronous source that aborts the signal', async () => {
    const controller = new AbortController();
    const seen = [];
    const source = range(0, 100).pipe(tap((value) => seen.push(value) === 3 && controller.abort('why')));
    expect(await outcomeOf(toPromise(source, { signal: controller.signal }))).toEqual({ error: 'why' });
    expect(seen.length).toBe(3);
  });
});

describe('toPromise of a future', () => {
  for (const [behaviour, settle, expected] of [
    ['gives its value', (future) => future.set(1), { value: 1 }],
    ['rejects with its failure, unwrapped', (future) => future.setException(undefined), { error: undefined }],
    ['rejects when it is cancelled', (future) => future.cancel(), { error: jasmine.any(CancellationError) }],
  ]) {
    it(behaviour, async () => {
      const future = new SettableFuture();
      const promise = toPromise(future);
      settle(future);
      expect(await outcomeOf(promise)).toEqual(expected);
    });
  }

  it('waits for it, so that a subscriber who leaves does not cancel it', async () => {
    const work = new Subject();
    const future = submit(() => work);
    const promise = toPromise(future);
    future.subscribe().unsubscribe();
    work.next(1);
    work.complete();
    expect(await promise).toBe(1);
  });

  for (const [behaviour, prepare, state] of [
    ['cancels it if nobody else waits', () => {}, 'cancelled'],
    ['leaves it to a subscriber', (future) => future.subscribe(), 'pending'],
    ['leaves it to another promise', (future) => toPromise(future), 'pending'],
    ['leaves it to its owner', (future) => future.keepAlive(), 'pending'],
  ]) {
    for (const isAborted of [false, true]) {
      it(`rejects with the reason of an abort that comes ${isAborted ? 'before' : 'later'}, and ${behaviour}`, async () => {
        const future = submit(() => NEVER);
        prepare(future);
        const controller = new AbortController();
        if (isAborted) controller.abort('why');
        const promise = toPromise(future, { signal: controller.signal });
        controller.abort('why');
        expect(future.state).toBe(state);
        expect(await outcomeOf(promise)).toEqual({ error: 'why' });
      });
    }
  }

  it('cancels it when the last of two waits on one signal gives up', async () => {
    const future = submit(() => NEVER);
    const controller = new AbortController();
    const promises = [1, 2].map(() => outcomeOf(toPromise(future, { signal: controller.signal })));
    controller.abort('why');
    expect(await Promise.all(promises)).toEqual([{ error: 'why' }, { error: 'why' }]);
    expect(future.state).toBe('cancelled');
  });

  it('rejects for an aborted signal even if the future is done', async () => {
    const promise = toPromise(immediateFuture(1), { signal: AbortSignal.abort('why') });
    expect(await outcomeOf(promise)).toEqual({ error: 'why' });
  });
});

describe('toPromise of a promise', () => {
  it('gives its value or its error', async () => {
    expect(await toPromise(Promise.resolve(1))).toBe(1);
    expect(await outcomeOf(toPromise(Promise.reject('broken')))).toEqual({ error: 'broken' });
  });

  it('stops waiting on an abort, and reports a failure that comes afterwards', async () => {
    const promise = toPromise(Promise.reject('broken'), { signal: AbortSignal.abort('why') });
    expect(await outcomeOf(promise)).toEqual({ error: 'why' });
    await hostTurn();
    expect((await takeReports()).suppressed).toEqual(['broken']);
  });

  it('does not report the reason when the promise rejects with it, as fetch does on the same signal', async () => {
    const controller = new AbortController();
    const { signal } = controller;
    const request = new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)));
    const promise = toPromise(request, { signal });
    controller.abort(new DOMException('Too slow', 'TimeoutError'));
    expect(await outcomeOf(promise)).toEqual({ error: signal.reason });
    await hostTurn();
    expect((await takeReports()).suppressed).toEqual([]);
  });
});

describe('toPromise', () => {
  it('throws for a bad argument at the call, without subscribing', () => {
    const source = new Subject();
    expect(() => toPromise([1])).toThrowError(TypeError, /^Expected source /);
    expect(() => toPromise(source, 100)).toThrowError(TypeError, /^Expected options /);
    expect(() => toPromise(source, { signal: {} })).toThrowError(TypeError, /^Expected signal /);
    expect(source.observed).toBeFalse();
  });
});
