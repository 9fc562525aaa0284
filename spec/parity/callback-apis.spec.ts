import { createFuture, submit } from '../../src/index.js';
import { virtualTime } from '../support/virtual-time.js';
import { boom } from './fixtures.js';

describe("Coming from Vert.x handlers and Kotlin's suspendCancellableCoroutine", () => {
  function request() {
    const call = { handler: undefined, abort: jasmine.createSpy('abort') };
    const future = createFuture((resolve, reject) => {
      call.handler = (error, value) => (error ? reject(error) : resolve(value));
      return call.abort;
    });
    return { call, future };
  }

  it('a handler resumes the future with a value or an error', () => {
    const [good, bad] = [request(), request()];
    good.call.handler(null, 'body');
    bad.call.handler(boom);
    expect([good.future.resultNow(), bad.future.exceptionNow()]).toEqual(['body', boom]);
  });

  it('invokeOnCancellation is the teardown, and a late answer is ignored', () => {
    const { call, future } = request();
    future.cancel();
    call.handler(null, 'late');
    expect(call.abort).toHaveBeenCalledTimes(1);
    expect(future.state).toBe('cancelled');
  });

  it('the teardown also runs after an answer', () => {
    const { call } = request();
    call.handler(null, 'body');
    expect(call.abort).toHaveBeenCalledTimes(1);
  });

  it('runOnContext is submit on a scheduler', () => {
    const { clock, scheduler } = virtualTime();
    const log = [];
    submit(() => log.push('task'), { executor: scheduler });
    log.push('caller');
    clock.advance(0);
    expect([log, scheduler.pending]).toEqual([['caller', 'task'], 0]);
  });
});
