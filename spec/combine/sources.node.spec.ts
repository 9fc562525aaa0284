import { AsyncLocalStorage } from 'node:async_hooks';
import { EventEmitter, on } from 'node:events';
import { PassThrough } from 'node:stream';
import { lastValueFrom, tap } from 'rxjs';
import { ConcurrencyLimiter, inCompletionOrder, mapAsList } from '../../src/index.js';
import { manualWork } from '../limit/manual-work.js';
import { startServer } from '../support/loopback-server.js';
import { hostTurn, takeReports } from '../support/reports.js';
import { COMBINATORS } from './combinators.js';

const failure = new Error('failure');
const runItem = (task, context) => task(context);
const BATCHES = { ...COMBINATORS, mapAsList: (tasks, options) => mapAsList(tasks, runItem, options) };
const limits = { 'a number': () => 2, 'a limiter': () => new ConcurrencyLimiter({ maxConcurrency: 2 }) };

/** Each gives `items`, and then stays open and silent. */
const quietSources = {
  'a Node stream'(items) {
    const source = new PassThrough({ objectMode: true });
    for (const item of items) source.write(item);
    return { source, isClosed: () => source.destroyed, fail: (error) => source.destroy(error) };
  },
  'a ReadableStream'(items) {
    let controller;
    let isOver = false;
    const source = new ReadableStream({
      start: (own) => (controller = own),
      cancel: () => void (isOver = true),
    });
    for (const item of items) controller.enqueue(item);
    const fail = (error) => ((isOver = true), controller.error(error));
    return { source, isClosed: () => isOver && !source.locked, fail };
  },
  'events.on'(items) {
    const emitter = new EventEmitter();
    const events = on(emitter, 'item');
    for (const item of items) emitter.emit('item', item);
    const next = () => events.next().then(({ done, value }) => ({ done, value: value?.[0] }));
    const source = { [Symbol.asyncIterator]: () => ({ next, return: () => events.return() }) };
    return {
      source,
      isClosed: () => emitter.listenerCount('item') === 0,
      fail: (error) => emitter.emit('error', error),
    };
  },
};

for (const [kind, open] of Object.entries(quietSources)) {
  describe(`${kind} that has gone quiet`, () => {
    let work;
    beforeEach(() => (work = manualWork()));

    for (const [name, combine] of Object.entries(BATCHES)) {
      for (const [moment, count] of Object.entries({ 'waits for it': 1, 'has no room': 4 })) {
        it(`is closed when ${name} is stopped while it ${moment}`, async () => {
          const { source, isClosed } = open([...'abcd'].slice(0, count).map(work.task));
          const result = combine(source, { concurrency: 2 });
          await hostTurn();
          expect([work.running().length, isClosed()]).toEqual([Math.min(count, 2), false]);
          result.cancel();
          await hostTurn();
          expect([work.running(), isClosed()]).toEqual([[], true]);
        });
      }

      it(`is closed by ${name} if the signal was aborted already`, async () => {
        const { source, isClosed } = open([work.task('a')]);
        combine(source, { concurrency: 2, signal: AbortSignal.abort() }).onFailure(() => {});
        await hostTurn();
        expect([work.started, isClosed()]).toEqual([[], true]);
      });
    }

    for (const [limit, createLimit] of Object.entries(limits)) {
      it(`is closed when a task fails under ${limit}`, async () => {
        const { source, isClosed } = open([() => Promise.reject(failure)]);
        await expectAsync(mapAsList(source, runItem, { concurrency: createLimit() })).toBeRejectedWith(
          failure,
        );
        await hostTurn();
        expect(isClosed()).toBeTrue();
      });

      it(`fails a batch under ${limit} with its own error, which is reported no further`, async () => {
        const { source, isClosed, fail } = open([work.task('a')]);
        const result = mapAsList(source, runItem, { concurrency: createLimit() });
        await hostTurn();
        fail(failure);
        await expectAsync(result).toBeRejectedWith(failure);
        await hostTurn();
        expect([work.running(), isClosed()]).toEqual([[], true]);
      });
    }
  });
}

describe('The source of a batch', () => {
  it('is closed at its next yield if it is a generator, and that item is not started', async () => {
    let wake;
    let isClosed = false;
    async function* quiet() {
      try {
        yield await new Promise((resolve) => (wake = resolve));
      } finally {
        isClosed = true;
      }
    }
    mapAsList(quiet(), fail).cancel();
    await hostTurn();
    expect(isClosed).toBeFalse();
    wake();
    await hostTurn();
    expect(isClosed).toBeTrue();
  });

  it('is closed if it is a generator that stops the batch itself', () => {
    const controller = new AbortController();
    const items = (function* () {
      yield controller.abort();
      yield 2;
    })();
    expect(mapAsList(items, fail, { signal: controller.signal }).state).toBe('cancelled');
    expect([...items]).toEqual([]);
  });

  it('has a failure to close suppressed', async () => {
    const source = new ReadableStream({ cancel: () => Promise.reject(failure) });
    mapAsList(source, fail).cancel();
    expect(await takeReports()).toEqual({ unobserved: [], suppressed: [failure], thrown: [] });
    expect(source.locked).toBeFalse();
  });

  it('is unlocked once it has been read to its end', async () => {
    const source = ReadableStream.from([1, 2]);
    expect([await mapAsList(source, String), source.locked]).toEqual([['1', '2'], false]);
  });

  it('is closed with no report at whatever moment of its last read the batch stops', async () => {
    for (let turns = 0; turns < 12; turns++) {
      const source = new ReadableStream({
        start: (controller) => (controller.enqueue(1), controller.close()),
      });
      const result = mapAsList(source, () => new Promise(() => {}));
      for (let turn = 0; turn < turns; turn++) await undefined;
      result.cancel();
      expect([await takeReports(), source.locked]).toEqual([
        { unobserved: [], suppressed: [], thrown: [] },
        false,
      ]);
    }
  });

  it('hangs up if it is the body of a response', async () => {
    let hungUp;
    const server = await startServer((_, response) => {
      hungUp = new Promise((closed) => response.on('close', () => closed(response.writableEnded)));
      response.write('first');
    });
    try {
      const { body } = await fetch(server.origin);
      await expectAsync(mapAsList(body, () => Promise.reject(failure))).toBeRejectedWith(failure);
      expect(await hungUp).toBeFalse();
    } finally {
      await server.close();
    }
  }, 60_000);

  for (const [limit, createLimit] of Object.entries(limits)) {
    it(`is read in the caller's context under ${limit}`, () => {
      const storage = new AsyncLocalStorage();
      const work = manualWork();
      const stores = [];
      function* items() {
        for (const name of 'abcde') yield (stores.push(storage.getStore()), name);
      }
      storage.run('caller', () => mapAsList(items(), work.observable, { concurrency: createLimit() }));
      for (const name of 'abcde') storage.run('freer', () => work.finish(name));
      storage.disable();
      expect(stores).toEqual(Array(5).fill('caller'));
    });

    it(`may be of any length under ${limit}, as memory stays flat`, async () => {
      const count = 100_000;
      const heaps = [];
      async function* tasks() {
        for (let item = 0; item < count; item++)
          yield ({ signal }) => (item % 9 ? item : Promise.resolve(signal));
      }
      const measure = ({ index }) => {
        if (index === 10_000 || index === count - 10) heaps.push((gc(), process.memoryUsage().heapUsed));
      };
      await lastValueFrom(inCompletionOrder(tasks(), { concurrency: createLimit() }).pipe(tap(measure)));
      expect((heaps[1] - heaps[0]) / count).toBeLessThan(8);
    }, 60_000);
  }
});
