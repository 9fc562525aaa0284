import { ConcurrencyLimiter, mapAsList, RateLimiter, submit } from '../../src/index.js';
import { startServer } from '../support/loopback-server.js';

const QUOTA = 8;

/** Answers each request with its path. Past its quota it answers 429 for a second, and then renews the quota. */
async function startStrictServer() {
  const served = [];
  let left = QUOTA;
  let closedUntil;
  const server = await startServer(({ url }, response) => {
    if (performance.now() >= closedUntil) [left, closedUntil] = [QUOTA, undefined];
    if (left-- > 0) return (served.push(url), response.end(url));
    closedUntil ??= performance.now() + 1000;
    response.writeHead(429, { 'Retry-After': '1' }).end();
  });
  return { ...server, served };
}

describe('Against a real server that answers 429 past its quota, a paused RateLimiter', () => {
  const rateOf = (options?) => new RateLimiter({ limit: 5, interval: 20, ...options });
  /** Each gives the rate limiter, and the executor to submit to. */
  const chains = {
    alone: (rate = rateOf()) => [rate, rate],
    'on a concurrency limit': (
      rate = rateOf({ executor: new ConcurrencyLimiter({ maxConcurrency: 1 }) }),
    ) => [rate, rate],
    'under a concurrency limit': (rate = rateOf()) => [
      rate,
      new ConcurrencyLimiter({ maxConcurrency: 3, executor: rate }),
    ],
  };
  let server;
  beforeEach(async () => (server = await startStrictServer()));
  afterEach(() => server.close());

  for (const [place, createChain] of Object.entries(chains)) {
    it(`${place} sends nothing until Retry-After, and loses no task`, async () => {
      const [rate, executor] = createChain();
      const paths = Array.from({ length: 2 * QUOTA - 2 }, (_, index) => `/${index}`);
      const sentEarly = [];
      let quietUntil = 0;

      const attempt = async (path, signal) => {
        if (performance.now() < quietUntil) sentEarly.push(path);
        const response = await fetch(server.origin + path, { signal });
        if (response.status === 429) {
          const seconds = Number(response.headers.get('Retry-After'));
          quietUntil = performance.now() + 1000 * seconds;
          rate.pause({ seconds });
        }
        return response.text();
      };
      const load = (path) =>
        submit(({ signal }) => attempt(path, signal), { executor }).flatMap((text) => text || load(path));

      expect(await mapAsList(paths, load)).toEqual(paths);
      expect(quietUntil).toBeGreaterThan(0);
      expect([sentEarly, rate.numQueued]).toEqual([[], 0]);
      expect(server.served).toEqual(jasmine.arrayWithExactContents(paths));
    }, 60_000);
  }
});
