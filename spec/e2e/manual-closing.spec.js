import { open } from 'node:fs/promises';
import { NEVER, startWith, Subject } from 'rxjs';
import { itsExample, load } from './manual.js';

/** A resource that holds a request open, and is closed by aborting it. */
async function connectTo(server, path, log = []) {
  const controller = new AbortController();
  const response = server.fetch(path, controller).catch(() => {});
  const request = await server.next();
  return {
    request,
    async close() {
      log.push(`closing ${path}`);
      controller.abort();
      await Promise.all([response, request.ending]);
      log.push(`closed ${path}`);
    },
  };
}

describe('The manual on closing', () => {
  itsExample('cursor', 'the cursor has closed, and after it the connection', async ({ server, start }) => {
    const log = [];
    const connection = await connectTo(server, '/connection', log);
    const cursor = { ...(await connectTo(server, '/cursor', log)), readAll: async () => ['Ada'] };
    const { names, done } = await start({ connect: async () => ({ ...connection, query: () => cursor }) });
    await done;
    expect(names.rows).toEqual(['Ada']);
    expect(log).toEqual(['closing /cursor', 'closed /cursor', 'closing /connection', 'closed /connection']);
  });

  itsExample('first-chunk', 'the stream is closed after one chunk', async ({ server, start }) => {
    const response = server.fetch('/stream');
    const request = await server.next();
    await request.stall();
    const { names } = await start({ stream: (await response).body });
    expect([(await names.firstChunk).done, await request.ending]).toEqual([false, 'aborted']);
  });

  itsExample('two-files', 'if one file is missing, the other is closed', async ({ start }) => {
    const opened = [];
    const openOrMiss = (path) => open(path === 'a.txt' ? 'LICENSE' : 'no such file');
    const tracked = (path) => opened[opened.push(openOrMiss(path)) - 1];
    const { done } = await start({}, { 'node:fs/promises': { open: tracked } });
    await expectAsync(done).toBeRejectedWith(jasmine.objectContaining({ code: 'ENOENT' }));
    expect((await opened[0]).fd).toBe(-1);
  });

  itsExample('rooms', 'a room is closed with its block, or when it is left', async ({ server, start }) => {
    const { ClosingFuture } = await load('rx-futures');
    const chat = { send: async () => {}, messages$: NEVER.pipe(startWith('welcome')) };
    const join = (room) =>
      ClosingFuture.submit(
        async (closer) => (closer.eventuallyClose(await connectTo(server, `/${room}`)), chat),
      );
    const room$ = new Subject();
    const { names } = await start({ join, room$ });
    await names.greet('hall');
    const subscription = await new Promise((resolve) => {
      const held = names.messages$.subscribe(() => resolve(held));
      room$.next('lobby');
    });
    subscription.unsubscribe();
    expect(await Promise.all(server.requests.map(({ ending }) => ending))).toEqual(['aborted', 'aborted']);
  });

  itsExample('await-closed', 'after the timeout, it waits for the close', async ({ server, start }) => {
    const { ClosingFuture } = await load('rx-futures');
    const log = [];
    const connection = await connectTo(server, '/export', log);
    const exporting = ClosingFuture.submit((closer) => (closer.eventuallyClose(connection), NEVER));
    await expectAsync((await start({ exporting })).done).toBeRejectedWithError(/timed out/);
    expect(log).toEqual(['closing /export', 'closed /export']);
  });

  itsExample(
    'server-limiter',
    'the lease is given back once the work has ended',
    async ({ server, start }) => {
      const log = [];
      const held = await connectTo(server, '/lease', log);
      const { names } = await start({ lease: async () => held });
      const future = names.serverLimiter.submit(() => server.fetch('/work').then(() => log.push('worked')));
      const work = await server.next();
      future.cancel();
      work.answer('done');
      await held.request.ending;
      expect(log.slice(0, 2)).toEqual(['worked', 'closing /lease']);
    },
  );
});
