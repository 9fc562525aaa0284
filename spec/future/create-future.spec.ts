import { Subscription } from 'rxjs';
import { createFuture } from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { deferred, only, runningWork, throwing } from './fixtures.js';

const boom = new Error('boom');

describe('createFuture', () => {
  let log, resolve, reject, future;

  beforeEach(() => {
    log = [];
    future = createFuture((...settlers) => {
      [resolve, reject] = settlers;
      return () => log.push('teardown');
    });
    future.onComplete(({ state }) => log.push(state));
  });

  for (const [what, end, state] of [
    ['resolve', () => resolve(1), 'succeeded'],
    ['reject', () => reject(boom), 'failed'],
    ['cancel()', () => future.cancel(), 'cancelled'],
    ['cancel(false)', () => future.cancel(false), 'cancelled'],
    ['a loss of interest', () => future.subscribe().unsubscribe(), 'cancelled'],
  ]) {
    it(`tears down once, before the listeners, on ${what}`, () => {
      expect(log).toEqual([]);
      end();
      resolve(2);
      future.cancel();
      expect([log, future.state]).toEqual([['teardown', state], state]);
    });
  }

  it('tears down once if it is resolved before the teardown is returned', () => {
    const teardown = jasmine.createSpy('teardown');
    const early = createFuture((succeed) => (succeed(1), teardown));
    expect([early.resultNow(), early.cancel(), teardown.calls.count()]).toEqual([1, false, 1]);
  });

  it('keeps the first value, also while that is a pending promise', async () => {
    const first = deferred();
    resolve(first.promise);
    resolve(2);
    first.resolve(1);
    expect([await future, log]).toEqual([1, ['teardown', 'succeeded']]);
  });

  it('cancels a future that it is resolved with after its cancellation', () => {
    const work = runningWork();
    future.cancel();
    resolve(work.future);
    expect(work.signal.aborted).toBeTrue();
  });

  it('takes a Subscription as the teardown', () => {
    const subscription = new Subscription();
    createFuture(() => subscription).cancel();
    expect(subscription.closed).toBeTrue();
  });

  it('ignores what is returned by accident, such as the id of a timer', () => {
    for (const returned of [undefined, null, 7, {}]) expect(createFuture(() => returned).cancel()).toBeTrue();
  });

  it('fails if the function throws', () => {
    expect(createFuture(throwing(boom)).exceptionNow()).toBe(boom);
  });

  it('keeps its outcome if the teardown throws, and reports that', async () => {
    const early = createFuture((succeed) => (succeed(1), throwing('first')));
    const late = createFuture(() => throwing('second'));
    expect([early.resultNow(), late.cancel()]).toEqual([1, true]);
    expect(await takeReports()).toEqual(only({ thrown: ['first', 'second'] }));
  });

  for (const [what, end] of [
    ['a value', () => resolve(1)],
    ['a cancellation', () => future.cancel()],
    ['a failure', () => reject('first')],
  ]) {
    it(`reports each distinct error that comes after ${what} once, as suppressed`, async () => {
      end();
      for (const error of [boom, 'other', boom, new DOMException('Stopped', 'AbortError')]) reject(error);
      expect(await takeReports()).toEqual(only({ suppressed: [boom, 'other'] }));
    });
  }

  it('does not report its own failure again when it is repeated', () => {
    reject(boom);
    reject(boom);
    expect(future.exceptionNow()).toBe(boom);
  });
});
