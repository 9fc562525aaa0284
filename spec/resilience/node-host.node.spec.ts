import { AsyncLocalStorage } from 'node:async_hooks';
import { inspect } from 'node:util';
import { NEVER } from 'rxjs';
import {
  CircuitBreaker,
  deferFuture,
  FutureCache,
  isTransientHttpError,
  retryWithBackoff,
  submitWithRetry,
} from '../../src/index.js';
import { manualExecutor } from '../future/fixtures.js';
import { startServer } from '../support/loopback-server.js';
import { hostTurn } from '../support/reports.js';
import { virtualTime } from '../support/virtual-time.js';
import { manualService } from './service.js';

describe('The AsyncLocalStorage store', () => {
  const storage = new AsyncLocalStorage();
  afterAll(() => storage.disable());

  for (const [name, retry] of Object.entries({
    submitWithRetry,
    retryWithBackoff: (task, options) => deferFuture(task).pipe(retryWithBackoff(options)).subscribe(),
  })) {
    it(`of the attempts and callbacks of ${name} is the caller's, whoever fails an attempt`, () => {
      const { clock, scheduler } = virtualTime();
      const { calls, task } = manualService();
      const stores = [];
      const note = () => stores.push(storage.getStore());
      storage.run('caller', () => retry((context) => (note(), task(context)), { onRetry: note, scheduler }));
      storage.run('other', () => (calls[0].fail('first'), clock.advance(200)));
      expect(stores).toEqual(['caller', 'caller', 'caller']);
    });
  }

  it("of a breaker's task and of a load is the caller's, on an executor that keeps none", () => {
    const executor = manualExecutor();
    const read = () => storage.getStore();
    const futures = storage.run('caller', () => [
      new CircuitBreaker({ executor }).submit(read),
      new FutureCache(read, { executor }).get('key'),
    ]);
    storage.run('other', () => executor.runAll());
    expect(futures.map((future) => future.resultNow())).toEqual(['caller', 'caller']);
  });
});

describe('console.log', () => {
  it('prints a breaker and a cache on one line', () => {
    const cache = new FutureCache((_, context) => manualService().task(context));
    cache.set('a', 1);
    cache.get('b');
    expect(inspect(cache)).toBe('FutureCache[1 kept, 1 loading]');
    expect(inspect(new CircuitBreaker({ name: 'prices' }))).toBe('CircuitBreaker "prices"[closed]');
  });
});

describe('isTransientHttpError', () => {
  it('knows the errors of a real fetch whose connection is cut, before the headers or in the body', async () => {
    const server = await startServer((request, response) =>
      request.url === '/body' ? response.write('half', () => response.destroy()) : response.destroy(),
    );
    const errorOf = (url) =>
      fetch(url)
        .then((response) => response.text())
        .catch((error) => error);
    const errors = [
      await errorOf(`${server.origin}/`),
      await errorOf(`${server.origin}/body`),
      await errorOf('no url'),
    ];
    await server.close();
    expect(errors.map(isTransientHttpError)).toEqual([true, true, false]);
  });
});

describe("A FutureCache's memory", () => {
  const hang = () => NEVER;

  for (const [name, count, load, options] of [
    ['a million one-off keys', 1_000_000, (key) => ({ key }), {}],
    ['keys that only expire', 200_000, (key) => ({ key }), { maxSize: Infinity, keepFor: 1 }],
    ['keys whose callers leave', 200_000, hang, {}],
  ]) {
    it(`stays flat over ${name}`, async () => {
      const { clock, scheduler } = virtualTime();
      const cache = new FutureCache(load, { ...options, scheduler });
      let key = 0;
      async function heapAfter(keys) {
        for (const end = key + keys; key < end; key++) {
          if (key % 1000 === 0) clock.advance(1);
          cache.get(key).cancel();
        }
        await hostTurn();
        gc();
        return process.memoryUsage().heapUsed;
      }
      const before = await heapAfter(10_000);
      // The least that a key could leave behind is a pointer, of eight bytes.
      expect(((await heapAfter(count)) - before) / count).toBeLessThan(4);
      expect(cache.size).toBeLessThanOrEqual(1000);
    }, 120_000);
  }
});
