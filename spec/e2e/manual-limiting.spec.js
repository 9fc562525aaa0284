import { of } from 'rxjs';
import { itsExample } from './manual.js';

describe('The manual on limiting', () => {
  itsExample('shared-limit', 'a slot is held until the body has been read', async ({ server, start }) => {
    const { names, done } = await start({ urls: of('/1', '/2', '/3', '/4') });
    const running = [await server.next(), await server.next(), await server.next(), await server.next()];
    await Promise.all(running.map((request) => request.stall()));
    expect([server.requests.length, names.limiter.numQueued]).toEqual([4, 1]);
    for (const request of running) request.finish();
    (await server.next()).answer('terms');
    await done;
    expect(names.terms).toBe('terms');
  });

  const failsAtFirst =
    (given) =>
    async ({ server, start }) => {
      const paths = Array.from({ length: 20 }, (_, index) => `/${index}`);
      const { done } = await start(given(server, paths));
      const running = [];
      while (running.length < 8) running.push(await server.next());
      await Promise.all(running.map((request) => request.stall()));
      running.pop().cut();
      await expectAsync(done).toBeRejected();
      expect(await Promise.all(running.map(({ ending }) => ending))).toEqual(Array(7).fill('aborted'));
      expect(server.requests.length).toBe(8);
    };

  itsExample(
    'map-urls',
    'the first failure aborts what runs',
    failsAtFirst((_, urls) => ({ urls })),
  );

  itsExample(
    'insert-rows',
    'the first failure aborts what runs, and the rest never starts',
    failsAtFirst((server, paths) => ({
      rows: ReadableStream.from(paths),
      insert: async (path, signal) => (await server.fetch(path, { signal })).text(),
    })),
  );

  itsExample('own-limiter', 'the queue timeout frees the slot', async ({ start }) => {
    const { names, done } = await start();
    await expectAsync(done).toBeRejectedWithError(
      'The wait for ConcurrencyLimiter "api" timed out after 5000 ms',
    );
    expect(names.limiter.numActive).toBe(0);
  });
});
