import {
  ConcurrencyLimiter,
  CrossTabLimiter,
  type Executor,
  KeyedExecutorLimiter,
  KeyedRateLimiter,
  limitBy,
  type ListenableFuture,
  mergeMapByKey,
  mergeMapLimited,
  RateLimiter,
} from 'rx-futures';
import type { Observable } from 'rxjs';
import { expectType } from './expect-type.js';

declare const url$: Observable<URL>;
declare const count$: Observable<number>;

const limiter = new ConcurrencyLimiter({ maxConcurrency: 20 });
const perHost = new KeyedExecutorLimiter<string>({ maxConcurrencyPerKey: 3, executor: limiter });
limiter satisfies Executor;
perHost.executorForKey('a') satisfies Executor;
new RateLimiter({ limit: 5, interval: { seconds: 1 } }) satisfies Executor;
new CrossTabLimiter({ name: 'sync', maxConcurrency: 1 }) satisfies Executor;

expectType(limiter.submit(() => count$, { priority: 1, timeout: 5 })).toBe<ListenableFuture<number>>();
expectType(limiter.whenIdle()).toBe<ListenableFuture<void>>();
limiter.stats$.subscribe(({ active, queued }) => expectType([active, queued]).toBe<number[]>());
expectType(perHost.submit('a', ({ signal }) => fetch('/', { signal }))).toBe<ListenableFuture<Response>>();
expectType(perHost.getUnsubmittedTaskCountMap()).toBe<Map<string, number>>();
limiter.maxConcurrency = 2;
// @ts-expect-error the counts are read-only
limiter.numActive = 2;
// @ts-expect-error the limit is required
new ConcurrencyLimiter({});
// @ts-expect-error the keys are strings
perHost.submit(1, () => 1);

expectType(url$.pipe(mergeMapLimited((url, { signal }) => fetch(url, { signal }), 4))).toBe<
  Observable<Response>
>();
expectType(url$.pipe(mergeMapLimited(() => count$, limiter, { ordered: 8 }))).toBe<Observable<number>>();
expectType(url$.pipe(mergeMapLimited((_, { index }) => [index], 4))).toBe<Observable<number[]>>();
expectType(url$.pipe(limitBy(limiter))).toBe<Observable<URL>>();
expectType(
  url$.pipe(
    mergeMapByKey(
      (url) => url.host,
      (url) => fetch(url),
      perHost,
    ),
  ),
).toBe<Observable<Response>>();

const rate = new RateLimiter({ limit: 5, interval: { seconds: 1 }, executor: limiter });
for (const each of [limiter, rate]) {
  const future = each.submit(() => count$, { weight: 2 });
  expectType(each.setPriority(future, 1)).toBe<boolean>();
  each.pause();
  each.pause({ seconds: 30 });
  // @ts-expect-error a duration is no string
  each.pause('30');
  // @ts-expect-error a promise is in no queue
  each.setPriority(Promise.resolve(), 1);
}
expectType(rate.whenIdle()).toBe<ListenableFuture<void>>();
expectType(rate.stats$).toBe<typeof limiter.stats$>();
rate.limit = 10;
// @ts-expect-error the count is read-only
rate.numQueued = 0;

const ratePerHost = new KeyedRateLimiter<string>({ limitPerKey: 10, interval: 1000, executor: rate });
ratePerHost.executorForKey('a') satisfies Executor;
expectType(ratePerHost.submit('a', () => count$, { weight: 2 })).toBe<ListenableFuture<number>>();
expectType(
  url$.pipe(
    mergeMapByKey(
      (url) => url.host,
      () => count$,
      ratePerHost,
    ),
  ),
).toBe<Observable<number>>();
// @ts-expect-error a key is paused for a time
ratePerHost.pauseKey('a');
// @ts-expect-error the keys are strings
ratePerHost.pauseKey(1, 1000);
// @ts-expect-error a keyed limiter is no executor
limitBy(ratePerHost);
