import { lastValueFrom, NEVER, of } from 'rxjs';
import {
  allAsList,
  ConcurrencyLimiter,
  createFuture,
  futureConfig,
  FutureTask,
  FutureTimeoutError,
  immediateFuture,
  mapAsList,
  Poller,
  pollUntil,
  RateLimiter,
  submit,
  waitFor,
} from '../../src/index.js';
import { virtualTime } from '../support/virtual-time.js';

const fetchInvoice = () => NEVER;
const limiterOf = (options) => new ConcurrencyLimiter({ maxConcurrency: 1, ...options });
const paused = (limiter) => (limiter.pause(), limiter);

const SLOW = {
  'a task': () => submit(fetchInvoice),
  'a chain': () => submit(fetchInvoice).map(String).recover(String),
  'a task that returned a future': () => submit({ fetchInvoice: () => submit(() => NEVER) }.fetchInvoice),
  'a flatMap': () => immediateFuture(1).flatMap(fetchInvoice),
  "a map's promise": () => immediateFuture(1).map({ fetchInvoice: () => new Promise(() => {}) }.fetchInvoice),
  'a callback API': () => createFuture({ fetchInvoice() {} }.fetchInvoice),
  'a FutureTask': () => ((future) => (future.run(), future))(new FutureTask(fetchInvoice)),
  'a combinator': () => allAsList([() => 1, fetchInvoice]),
  'a batch': () => mapAsList([1, 2], fetchInvoice, { concurrency: 1 }),
  'a queued job': () => paused(limiterOf()).submit(fetchInvoice),
  'a job of nested limiters': () => limiterOf({ executor: limiterOf() }).submit(fetchInvoice),
  'a task that is not yet due': (at) => waitFor(1000, fetchInvoice, at),
};

const TIMEOUTS = {
  ...Object.fromEntries(
    Object.entries(SLOW).map(([what, start]) => [
      `withTimeout on ${what}`,
      (at) => start(at).withTimeout(5, at),
    ]),
  ),
  get: (at) => submit(fetchInvoice).get({ timeout: 5, ...at }),
  "submit's timeout": (at) => submit(fetchInvoice, { timeout: 5, ...at }),
  "a limiter's timeout": (at) => limiterOf(at).submit(fetchInvoice, { timeout: 5 }),
  "a limiter's queueTimeout": (at) => paused(limiterOf(at)).submit(fetchInvoice, { queueTimeout: 5 }),
  'the timeout of nested limiters': (at) =>
    new RateLimiter({ limit: 1, interval: 1, executor: limiterOf(), ...at }).submit(fetchInvoice, {
      timeout: 5,
    }),
  "a Poller's maxWait": (at) =>
    new Poller(100, { maxWait: 5, ...at }).watch(fetchInvoice).catch(({ cause }) => Promise.reject(cause)),
  "pollUntil's maxWait": (at) =>
    lastValueFrom(
      of(0).pipe(pollUntil({ fetchInvoice: () => false }.fetchInvoice, 100, { maxWait: 5, ...at })),
    ),
};

async function errorOf(start) {
  const { clock, scheduler } = virtualTime();
  // It does not end in its call, since JavaScriptCore leaves the caller of a tail call off the stack.
  function showInvoice() {
    const result = start({ scheduler });
    return result;
  }
  const error = showInvoice().catch((thrown) => thrown);
  clock.advance(5);
  return error;
}

describe('The error of', () => {
  for (const [what, start] of Object.entries(TIMEOUTS)) {
    it(`${what} names the task`, async () => {
      const error = await errorOf(start);
      expect(error).toBeInstanceOf(FutureTimeoutError);
      expect(error.message).toMatch(/ timed out after 5 ms \(task fetchInvoice\)$/);
    });

    it(`${what} shows the place that started it, with captureStacks`, async () => {
      futureConfig.captureStacks = true;
      expect((await errorOf(start)).stack).toMatch(/\nStill pending:\n[^]*showInvoice/);
    });
  }
});
