import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { once } from 'node:events';
import { createServer } from 'node:http';

/**
 * Starts an HTTP server on loopback. Its `close` also waits for the sockets of `fetch`: one that closed
 * under the next spec's fake timers would fail to clear its keep-alive timer, which then throws.
 */
export async function startServer(onRequest) {
  const server = createServer(onRequest);
  const socketsClosed = [];
  const onConnected = ({ socket }) => socketsClosed.push(new Promise((closed) => socket.on('close', closed)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  subscribe('undici:client:connected', onConnected);
  return {
    origin: `http://127.0.0.1:${server.address().port}`,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
      unsubscribe('undici:client:connected', onConnected);
      await Promise.all(socketsClosed);
    },
  };
}
