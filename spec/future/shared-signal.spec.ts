import { submit, toFuture, toPromise } from '../../src/index.js';
import { virtualTime } from '../support/virtual-time.js';
import { runningWork } from './fixtures.js';

const ignore = () => {};

/** An AbortController that knows which listeners its signal has. */
function watchedController() {
  const controller = Object.assign(new AbortController(), { listeners: new Set() });
  const { signal, listeners } = controller;
  for (const [method, change] of [
    ['addEventListener', 'add'],
    ['removeEventListener', 'delete'],
  ]) {
    signal[method] = (type, listener, options) => {
      listeners[change](listener);
      EventTarget.prototype[method].call(signal, type, listener, options);
    };
  }
  return controller;
}

for (const [name, waitOn] of [
  ['submit', (future, signal) => submit(() => future, { signal }).settled()],
  ['toFuture', (future, signal) => toFuture(future, { signal }).settled()],
  ['toPromise', (future, signal) => toPromise(future, { signal })],
  ['get', (future, signal) => future.get({ signal })],
  ['settled', (future, signal) => future.settled({ signal })],
]) {
  describe(`a long-lived signal that is given to ${name} many times`, () => {
    for (const [what, end] of [
      ['succeed', (work) => work.succeed(1)],
      ['fail', (work) => work.fail('bad')],
      ['are cancelled', (work) => work.future.cancel()],
      ['are aborted', (_, controller) => controller.abort()],
    ]) {
      it(`has one listener while they wait, and none once they ${what}`, async () => {
        const controller = watchedController();
        for (let round = 0; round < 2 && !controller.signal.aborted; round++) {
          const works = Array.from({ length: 20 }, runningWork);
          const waits = works.map((work) => waitOn(work.future, controller.signal));
          expect(controller.listeners.size).toBe(1);
          for (const work of works) end(work, controller);
          await Promise.allSettled(waits);
          expect(controller.listeners.size).toBe(0);
        }
      });
    }

    it('still ends the waits that remain when others have ended', async () => {
      const controller = new AbortController();
      const [early, late] = [runningWork(), runningWork()];
      const waits = [early, late].map((work) => waitOn(work.future, controller.signal));
      early.succeed(1);
      controller.abort();
      await expectAsync(Promise.allSettled(waits)).toBeResolved();
    });
  });
}

describe('a long-lived signal', () => {
  it('keeps no listener for a wait that timed out, or for work that ended at once', () => {
    const [{ clock, scheduler }, { signal, listeners }] = [virtualTime(), watchedController()];
    runningWork().future.get({ signal, timeout: 5, scheduler }).catch(ignore);
    submit(() => 1, { signal }).get({ signal });
    clock.advance(5);
    expect(listeners.size).toBe(0);
  });
});
