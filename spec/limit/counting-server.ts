import { once } from 'node:events';
import { createServer } from 'node:http';

/**
 * Starts a server on loopback that answers `/<key>/<id>` with the id, a moment later.
 * @param onRequest - Hears each request as it arrives, with all that are open, itself included.
 */
export async function startCountingServer(onRequest) {
  const open = new Set();
  const server = createServer(({ url }, response) => {
    const [, key, id] = url.split('/');
    const request = { key, id: Number(id) };
    const answer = setTimeout(() => (open.delete(request), response.end(id)), 2 + (request.id % 5));
    response.on('close', () => (open.delete(request), clearTimeout(answer)));
    open.add(request);
    onRequest(request, [...open]);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    origin: `http://127.0.0.1:${server.address().port}`,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
