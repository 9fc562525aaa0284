import { once } from 'node:events';
import {
  allAsList,
  Chronometer,
  ClosingFuture,
  ConcurrencyLimiter,
  firstSettled,
  FutureAction,
  repeatEvery,
  submit,
} from '../../src/index.js';
import { deferred } from '../future/fixtures.js';
import { startServer } from '../support/loopback-server.js';
import { virtualTime } from '../support/virtual-time.js';

describe('A fetch whose body stalls', () => {
  let server, answer, reading, clock, scheduler;
  const limiter = new ConcurrencyLimiter({ maxConcurrency: 1 });
  const load = ({ signal }) => fetch(server.origin, { signal });
  const json = (response) => (reading.resolve(), response.json());

  beforeEach(async () => {
    ({ clock, scheduler } = virtualTime());
    reading = deferred();
    server = await startServer((_, response) => (answer = response).write('{"name":'));
  });

  afterEach(() => server.close());

  async function loadAndSet(context) {
    context.set(json(await load(context)));
  }

  for (const [name, start] of Object.entries({
    map: () => submit(load).map(json),
    'a limiter and flatMap': () => limiter.submit(load).flatMap(json),
    'a step on a limiter': () => submit(load, { timeout: 50, scheduler }).map(json, limiter),
    'a list': () => allAsList([load]).map(([response]) => json(response)),
    'a race': () => firstSettled([load, new Promise(() => {})]).map(json),
    'a pipeline': () =>
      ClosingFuture.submit(load)
        .transform((_, response) => json(response))
        .finishToFuture(),
    "a run's set": () => repeatEvery(5, loadAndSet, { scheduler }),
    "a run's set on a limiter": () =>
      new Chronometer({ scheduler }).execute(FutureAction.in(0, loadAndSet).executedBy(limiter)),
  })) {
    async function readingBody() {
      const result = start().withTimeout(100, { scheduler, fallback: () => 'Guest' });
      clock.advance(0);
      await reading.promise;
      return { result };
    }

    it(`in ${name} is closed at the server by a timeout, and frees its slot`, async () => {
      const { result } = await readingBody();
      clock.advance(100);
      await Promise.all([once(answer, 'close'), limiter.whenIdle()]);
      expect([await result, answer.writableEnded]).toEqual(['Guest', false]);
    });

    it(`in ${name} is read to its end if that comes in time`, async () => {
      const { result } = await readingBody();
      answer.end('"Ada"}');
      expect(await result).toEqual({ name: 'Ada' });
    });
  }
});
