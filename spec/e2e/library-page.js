import { once } from 'node:events';
import { createServer } from 'node:http';
import { build } from 'esbuild';

const ENTRY = `
  export * from './src/index.ts';
  export * from './src/worker/index.ts';
  export { CrossTabLimiter as FirstCrossTabLimiter } from './spec/e2e/first-release/cross-tab-limiter.js';
  export { interval } from 'rxjs';
`;

/** Gives a suite the `url` of an empty page, whose global `library` holds the library's exports, and its `http` server. */
export function useLibraryPage() {
  const site = {};
  let server;

  beforeAll(async () => {
    const { outputFiles } = await build({
      stdin: { contents: ENTRY, resolveDir: process.cwd() },
      bundle: true,
      globalName: 'library',
      write: false,
    });
    server = createServer(({ url }, response) => {
      const [type, body] =
        url === '/library.js'
          ? ['text/javascript', outputFiles[0].text]
          : ['text/html', '<!doctype html><script src="/library.js"></script>'];
      response.writeHead(200, { 'content-type': type }).end(body);
    });
    site.http = server;
    await once(server.listen(0, '127.0.0.1'), 'listening');
    site.url = `http://127.0.0.1:${server.address().port}/`;
  });
  afterAll(() => server?.close().closeAllConnections());

  return site;
}
