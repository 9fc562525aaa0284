import {
  bulkhead,
  ExponentialBackoff,
  fallback,
  handleAll,
  retry,
  timeout,
  TimeoutStrategy,
  wrap,
} from 'cockatiel';
import { Effect, Fiber, Semaphore } from 'effect';
import fastq from 'fastq';
import pLimit from 'p-limit';
import pMap, { pMapSkip } from 'p-map';
import PQueue from 'p-queue';
import pRetry, { AbortError } from 'p-retry';
import {
  asyncScheduler,
  AsyncSubject,
  catchError,
  concatMap,
  debounceTime,
  defer,
  delay,
  filter,
  forkJoin,
  interval,
  lastValueFrom,
  map,
  mergeMap,
  NEVER,
  of,
  race,
  retry as resubscribe,
  switchMap,
  take,
  throwError,
  timer,
} from 'rxjs';
import { job } from '../items.js';
import { fail, failure, flaky, ifRejected, untilAborted } from './failures.js';

/** Calls `start` with a signal, and aborts it. */
function aborted(start, item) {
  const controller = new AbortController();
  const outcome = ifRejected(start(controller.signal), item);
  controller.abort();
  return outcome;
}

const sleep = (item) => new Promise((resolve) => setTimeout(resolve, 1, item));
const thenable = (item) => ({ then: (resolve) => resolve(item) });

// No subclass of Promise and no patched `then`: either would turn off the engine's fast paths for every promise.
const promises = {
  'promise steps': (item) =>
    job(item)
      .then((value) => ({ value }))
      .then(({ value }) => job(String(value)))
      .then(Number),
  'promise recovered': (item) =>
    fail()
      .then(String)
      .finally(job)
      .catch(() => thenable(item)),
  'Promise.all': async (item) => (await Promise.all([sleep(item), 1, thenable(2)]))[0],
  'Promise.allSettled': async (item) => (await Promise.allSettled([fail(), job(item)]))[1].value,
  'Promise.any': (item) => Promise.any([fail(), job(item)]),
  'Promise.race': (item) => Promise.race([sleep(NaN), job(item)]),
  'promise aborted': (item) => aborted(untilAborted, item),
};

const observables = {
  AsyncSubject(item) {
    const source = new AsyncSubject();
    const last = lastValueFrom(
      source.pipe(
        map((value) => ({ value })),
        filter(Boolean),
        map(({ value }) => value),
      ),
    );
    source.next(item);
    source.complete();
    return last;
  },
  'mergeMap of arrays': (item) => lastValueFrom(of(0, item).pipe(mergeMap((each) => [0, each]))),
  'mergeMap of timers': (item) =>
    lastValueFrom(of(0, item).pipe(mergeMap((each) => of(each).pipe(delay(0)), 1))),
  'abandoned mergeMap': (item) =>
    lastValueFrom(
      of(NEVER, job(item)).pipe(
        mergeMap((inner) => inner, 2),
        take(1),
      ),
    ),
  'failed mergeMap': (item) =>
    lastValueFrom(
      of(1, 2).pipe(
        mergeMap(() => throwError(() => failure), 1),
        catchError(() => of(item)),
      ),
    ),
  switchMap: (item) => lastValueFrom(of(0, item).pipe(switchMap(job), concatMap(job), debounceTime(1))),
  forkJoin: async (item) => (await lastValueFrom(forkJoin([job(item), of(1)])))[0],
  race: (item) => lastValueFrom(race(timer(60_000), defer(flaky(item)).pipe(resubscribe(1)))),
  asyncScheduler: (item) =>
    lastValueFrom(
      interval(1, asyncScheduler).pipe(
        take(2),
        map(() => item),
      ),
    ),
};

const run = Effect.runPromise;
const semaphore = Semaphore.makeUnsafe(4);
const stalled = Effect.promise((signal) => untilAborted(signal));

const effects = {
  'Effect steps': (item) =>
    run(
      Effect.succeed(item).pipe(
        Effect.map(String),
        Effect.flatMap((text) => Effect.sync(() => Number(text))),
      ),
    ),
  'Effect generator': (item) =>
    run(
      Effect.gen(function* () {
        const fiber = yield* Effect.forkChild(stalled);
        yield* Effect.sleep(1);
        yield* Fiber.interrupt(fiber);
        return item;
      }),
    ),
  'Effect.forEach': async (item) =>
    (await run(Effect.forEach(new Set([-1, item]), (each) => Effect.succeed(each))))[1],
  'Effect.all': async (item) =>
    (await run(Effect.all([Effect.promise(() => job(item)), Effect.sleep(1)], { concurrency: 2 })))[0],
  'failed Effect.all': (item) =>
    ifRejected(run(Effect.all([stalled, Effect.fail(failure)], { concurrency: 'unbounded' })), item),
  'Effect.race': (item) =>
    run(
      Effect.race(
        stalled,
        Effect.promise(() => job(item)),
      ),
    ),
  'Effect semaphore': (item) => run(semaphore.withPermits(1)(Effect.promise(() => job(item)))),
  'Effect scope': (item) =>
    run(Effect.scoped(Effect.acquireRelease(Effect.succeed(item), () => Effect.void))),
  'Effect.retry': (item) => run(Effect.retry(Effect.tryPromise(flaky(item)), { times: 2 })),
  'Effect.timeout': (item) =>
    run(
      stalled.pipe(
        Effect.timeout(1),
        Effect.catch(() => Effect.succeed(item)),
      ),
    ),
  'Effect aborted': (item) => aborted((signal) => run(stalled, { signal }), item),
};

const limit = pLimit(4);
const queue = new PQueue({ concurrency: 4 });
const ratedQueue = new PQueue({ intervalCap: 100, interval: 1 });
const promiseWorkers = fastq.promise(async (task) => task(), 4);
const callbackWorkers = fastq((item, done) => queueMicrotask(() => done(null, item)), 2);

const queues = {
  'p-limit': (item) => limit(() => thenable(item)),
  'p-limit of a value': (item) => limit(Number, String(item)),
  'failed p-limit': (item) => ifRejected(limit(fail), item),
  fastq: (item) => promiseWorkers.unshift(() => item),
  'fastq with callbacks': (item) =>
    new Promise((resolve) => callbackWorkers.push(item, (_, value) => resolve(value))),
  'failed fastq': (item) => ifRejected(promiseWorkers.push(fail), item),
  'p-queue': (item) => queue.add(() => job(item), { priority: item % 3, timeout: 60_000 }),
  'p-queue with a rate': (item) => ratedQueue.add(() => item),
  'failed p-queue': (item) => ifRejected(queue.add(fail), item),
  'aborted p-queue': (item) => aborted((signal) => queue.add(() => untilAborted(signal), { signal }), item),
  'p-map': async (item) => (await pMap(new Set([-1, job(item)]), (each) => (each < 0 ? pMapSkip : each)))[0],
  'failed p-map': (item) =>
    ifRejected(
      pMap([fail, job], (task) => task(), { concurrency: 1, stopOnError: item % 2 === 0 }),
      item,
    ),
  'aborted p-map': (item) => aborted((signal) => pMap(['a', 'b'], sleep, { concurrency: 1, signal }), item),
};

const backOff = retry(handleAll, {
  maxAttempts: 1,
  backoff: new ExponentialBackoff({ initialDelay: 1, maxDelay: 2 }),
});
const guarded = wrap(backOff, bulkhead(4, Infinity));
const impatient = wrap(fallback(handleAll, 0), timeout(1, TimeoutStrategy.Aggressive));

const retries = {
  cockatiel: (item) => guarded.execute(flaky(item)),
  'cockatiel in vain': (item) => ifRejected(backOff.execute(fail), item),
  'cockatiel timed out': async (item) =>
    item + (await impatient.execute(({ signal }) => untilAborted(signal), new AbortController().signal)),
  'p-retry': (item) => pRetry(flaky(item), { minTimeout: 1, randomize: true, onFailedAttempt: job }),
  'p-retry in vain': (item) => ifRejected(pRetry(fail, { retries: 1, minTimeout: 1 }), item),
  'p-retry given up': (item) =>
    ifRejected(
      pRetry(() => Promise.reject(new AbortError(failure))),
      item,
    ),
  'p-retry aborted': (item) => aborted((signal) => pRetry(() => untilAborted(signal), { signal }), item),
};

export const peerUses = { ...promises, ...observables, ...effects, ...queues, ...retries };
