import { ClosingFuture, createFuture } from '../../src/index.js';
import { deferred } from './ledger.js';

const TIMEOUT = 60_000;

function answerTo(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

describe('A pipeline with an IndexedDB connection', () => {
  let name;
  let database;
  beforeEach(() => (name = `closing-${Math.random()}`));
  // Deleting waits for as long as any connection is open.
  afterEach(() => answerTo(indexedDB.deleteDatabase(name)), TIMEOUT);

  const connect = () =>
    ClosingFuture.submit(async (closer) => {
      const request = indexedDB.open(name);
      request.onupgradeneeded = () => request.result.createObjectStore('notes').put('hello', 1);
      return (database = closer.eventuallyClose(await answerTo(request)));
    });
  const read = (connection) => answerTo(connection.transaction('notes').objectStore('notes').get(1));
  const expectClosed = () =>
    expect(() => read(database)).toThrowMatching((error) => error.name === 'InvalidStateError');

  it(
    'reads through it, and closes it',
    async () => {
      const step = connect().transform((_, connection) => read(connection));
      expect(await step.finishToFuture()).toBe('hello');
      expectClosed();
    },
    TIMEOUT,
  );

  it(
    'closes one that opens after the pipeline was cancelled',
    async () => {
      database = undefined;
      const step = connect();
      step.cancel();
      await step.closed;
      expectClosed();
    },
    TIMEOUT,
  );

  it(
    'keeps it for an `await using` block',
    async () => {
      {
        await using held = await connect().finishToValueAndCloser();
        expect(await read(held.get())).toBe('hello');
      }
      expectClosed();
    },
    TIMEOUT,
  );
});

describe('A pipeline with a stream reader', () => {
  const readerOf = (stream) =>
    ClosingFuture.submit((closer) => {
      const reader = closer.eventuallyClose(stream.getReader(), (reader) => reader.releaseLock());
      return closer.eventuallyClose(reader, (reader) => reader.cancel());
    });

  it('reads a chunk, and gives it once the stream is cancelled and unlocked', async () => {
    const stream = new Blob(['hello']).stream();
    const step = readerOf(stream).transform(async (_, reader) => (await reader.read()).value);
    expect(new TextDecoder().decode(await step.finishToFuture())).toBe('hello');
    expect(stream.locked).toBe(false);
  });

  it("waits for the stream's source to shut down, when it is cancelled during a read", async () => {
    const [asked, shutDown] = [deferred(), deferred()];
    const stream = new ReadableStream({ cancel: () => (asked.resolve(), shutDown.promise) });
    const step = readerOf(stream).transform((_, reader) =>
      createFuture((resolve, reject) => void reader.read().then(resolve, reject)),
    );
    step.finishToFuture().cancel();
    await asked.promise;
    expect([stream.locked, step.closed.state]).toEqual([true, 'pending']);
    shutDown.resolve();
    await step.closed;
    expect(stream.locked).toBe(false);
  });
});
