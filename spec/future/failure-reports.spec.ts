import { from } from 'rxjs';
import {
  allAsList,
  CancellationError,
  futureConfig,
  immediateFailedFuture,
  SettableFuture,
  submit,
} from '../../src/index.js';
import { hostTurn, takeReports } from '../support/reports.js';
import { deferred, only, runningWork, throwing } from './fixtures.js';

const boom = new Error('boom');
const ignore = () => {};

describe('a failure', () => {
  let future;

  beforeEach(() => {
    future = new SettableFuture();
  });

  for (const [what, use, reports] of [
    ['catch', () => future.catch(ignore), 0],
    ['get', () => future.get().catch(ignore), 0],
    ['settled', () => future.settled(), 0],
    ['a subscriber', () => from(future).subscribe({ error: ignore }), 0],
    ['onFailure', () => future.onFailure(ignore), 0],
    ['onComplete', () => future.onComplete(ignore), 0],
    ['a callback with onFailure', () => future.addCallback({ onFailure: ignore }), 0],
    ['a recover further down', () => future.map(String).flatMap(String).recover(ignore), 0],
    ['a listener that reads it', () => future.addListener(() => future.exceptionNow()), 0],
    ['nothing', ignore, 1],
    ['addListener', () => future.addListener(ignore), 1],
    ['onSuccess', () => future.onSuccess(ignore), 1],
    ['a callback without onFailure', () => future.addCallback({ onSuccess: ignore }), 1],
    ['a look at its state', () => [future.state, future.isDone(), future.getNow(0), String(future)], 1],
    ['a chain with no handler', () => future.map(String).flatMap(String).recover(RangeError, ignore), 1],
    ['nested tasks with no handler', () => submit(() => submit(() => submit(() => future))), 1],
    ['a handler, and a branch without one', () => future.onFailure(ignore).map(String), 1],
    ['two branches with no handler', () => [future.map(String), future.map(String)], 2],
  ]) {
    for (const when of ['before', 'just after']) {
      it(`that meets ${what} ${when} it happens is reported ${['never', 'once', 'twice'][reports]}`, async () => {
        if (when === 'before') use();
        future.setException(boom);
        if (when !== 'before') use();
        expect(await takeReports()).toEqual(only({ unobserved: Array(reports).fill(boom) }));
      });
    }
  }

  it('is reported if a listener that would have handled it has been removed', async () => {
    future.addCallback({ onFailure: ignore }).unsubscribe();
    future.setException(boom);
    expect(await takeReports()).toEqual(only({ unobserved: [boom] }));
  });

  it('is suppressed if those who waited for it have left', async () => {
    future.recover(ignore).subscribe().unsubscribe();
    future.setException(boom);
    expect(await takeReports()).toEqual(only({ suppressed: [boom] }));
  });

  it('is not reported if it is awaited a few microtasks later', async () => {
    future.setException(boom);
    for (let turn = 0; turn < 5; turn++) await undefined;
    await expectAsync(future).toBeRejectedWith(boom);
    expect(await takeReports()).toEqual(only({}));
  });

  it('is reported even if it is undefined, and can be read afterwards', async () => {
    future.setException(undefined);
    expect(await takeReports()).toEqual(only({ unobserved: [undefined] }));
    expect(future.exceptionNow()).toBeUndefined();
  });

  it('is reported as what mapError made of it', async () => {
    immediateFailedFuture(boom).mapError(() => 'mapped');
    expect(await takeReports()).toEqual(only({ unobserved: ['mapped'] }));
  });

  it('of the work after cancel(false) is reported as suppressed', async () => {
    const work = runningWork();
    work.future.map(String).cancel(false);
    work.fail(boom);
    expect(await takeReports()).toEqual(only({ suppressed: [boom] }));
  });

  it('of a task that has just cancelled its own future is reported as suppressed', async () => {
    const derived = future.map(() => (derived.cancel(), throwing(boom)()));
    future.set(1);
    expect(await takeReports()).toEqual(only({ suppressed: [boom] }));
  });

  it('that two cancelled tasks share is reported once', async () => {
    const request = deferred();
    allAsList([() => request.promise, () => request.promise]).cancel();
    request.reject(boom);
    await hostTurn();
    expect(await takeReports()).toEqual(only({ suppressed: [boom] }));
  });

  it('of onSuppressedFailure itself is reported, and harms nothing', async () => {
    futureConfig.onSuppressedFailure = throwing('worse');
    const work = runningWork();
    work.future.cancel(false);
    work.fail(boom);
    expect(await takeReports()).toEqual(only({ thrown: ['worse'] }));
  });

  it('that is suppressed goes to console.warn by default', () => {
    futureConfig.onSuppressedFailure = undefined;
    const [work, warn] = [runningWork(), spyOn(console, 'warn')];
    work.future.cancel(false);
    work.fail(boom);
    expect(warn).toHaveBeenCalledOnceWith(jasmine.stringContaining('rx-futures'), boom);
  });
});

describe('a cancellation', () => {
  it('is never reported', async () => {
    submit(throwing(new CancellationError())).map(String);
    runningWork().future.map(String).onSuccess(ignore).cancel();
    expect(await takeReports()).toEqual(only({}));
  });

  for (const [what, answer, suppressed] of [
    ['the reason of its signal', (signal) => signal.reason, []],
    ['the reason that was given', (signal) => signal.reason.cause, []],
    ['an AbortError', () => new DOMException('Stopped', 'AbortError'), []],
    ['another error', () => boom, [boom]],
  ]) {
    it(`that the work answers with ${what} has ${suppressed.length > 0 ? 'that' : 'nothing'} reported`, async () => {
      const task = ({ signal }) =>
        new Promise((_, reject) => signal.addEventListener('abort', () => reject(answer(signal))));
      submit(task).cancel(true, new Error('stale'));
      await hostTurn();
      expect(await takeReports()).toEqual(only({ suppressed }));
    });
  }
});
