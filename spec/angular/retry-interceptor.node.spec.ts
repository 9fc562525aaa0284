import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { startServer } from '../support/loopback-server.js';

const program = fileURLToPath(new URL('./retrying-client.js', import.meta.url));
const PATIENCE = 120_000;

/** Runs a scenario against a server that answers with the `[status, body, headers]` that `answer` gives. */
async function run(scenario, answer) {
  const arrivals = [];
  const server = await startServer(({ method, url, headers: { authorization } }, response) => {
    arrivals.push({ method, url, authorization, time: performance.now() });
    const [status, body = null, headers = {}] = answer(arrivals.at(-1), arrivals.length);
    response.writeHead(status, { connection: 'close', ...headers }).end(JSON.stringify(body));
  });
  try {
    const { stdout } = await promisify(execFile)(process.execPath, [program, server.origin, scenario], {
      timeout: PATIENCE,
    });
    return { arrivals, ...JSON.parse(stdout.trim().split('\n').at(-1)) };
  } finally {
    await server.close();
  }
}

describe('retryInterceptor, with a real HttpClient and server,', () => {
  it(
    'honours Retry-After, and takes a slot for each attempt and none for a pause',
    async () => {
      const answers = [[503], [429, null, { 'retry-after': '1' }], [200, 'data']];
      const { arrivals, ...printed } = await run('get', (_, count) => answers[count - 1]);
      expect(printed).toEqual({ results: ['data'], granted: 3, heldInPauses: [0, 0] });
      // A busy machine only makes this longer.
      expect(arrivals[2].time - arrivals[1].time).toBeGreaterThan(990);
    },
    2 * PATIENCE,
  );

  it(
    'does not repeat a POST',
    async () => {
      const { arrivals, results } = await run('post', () => [503]);
      expect([arrivals.length, ...results]).toEqual([1, 'HttpErrorResponse 503']);
    },
    2 * PATIENCE,
  );

  it(
    'refreshes the token once, through a FutureCache, for twenty requests that all get 401',
    async () => {
      const { arrivals, results } = await run('crowd', ({ url, authorization }) => {
        if (url === '/token') return [200, 'fresh'];
        return authorization === 'Bearer fresh' ? [200, url] : [401];
      });
      const countOf = (field, value) => arrivals.filter((arrival) => arrival[field] === value).length;
      expect([countOf('authorization', 'Bearer expired'), countOf('url', '/token')]).toEqual([20, 1]);
      expect(results).toEqual(Array.from({ length: 20 }, (_, index) => `/${index}`));
    },
    2 * PATIENCE,
  );
});
