import { getEventListeners } from 'node:events';
import { lastValueFrom, Subject } from 'rxjs';
import {
  allAsList,
  firstSettled,
  firstSuccessful,
  inCompletionOrder,
  successfulAsList,
  toFuture,
  toPromise,
  whenAllComplete,
  whenAllSucceed,
} from '../../src/index.js';

const WAITS = {
  toFuture,
  toPromise,
  allAsList: (source, options) => allAsList([source], options),
  successfulAsList: (source, options) => successfulAsList([source], options),
  whenAllSucceed: (source, options) => whenAllSucceed([source], options).call(String),
  whenAllComplete: (source, options) => whenAllComplete([source], options).call(String),
  firstSettled: (source, options) => firstSettled([source], options),
  firstSuccessful: (source, options) => firstSuccessful([source], options),
  inCompletionOrder: (source, options) => lastValueFrom(inCompletionOrder([source], options)),
};

describe('a long-lived signal', () => {
  for (const [name, wait] of Object.entries(WAITS)) {
    for (const [ending, end] of Object.entries({
      succeeded: (source) => (source.next(1), source.complete()),
      failed: (source) => source.error('broken'),
      'been aborted': (_, controller) => controller.abort(),
    })) {
      it(`has one listener for 100 calls of ${name}, and none once they have ${ending}`, async () => {
        const controller = new AbortController();
        const { signal } = controller;
        const source = new Subject();
        const results = Array.from({ length: 100 }, () => wait(source, { signal }).then(String, String));
        expect(getEventListeners(signal, 'abort').length).toBe(1);
        end(source, controller);
        expect([getEventListeners(signal, 'abort').length, source.observed]).toEqual([0, false]);
        await Promise.all(results);
      });
    }
  }
});
