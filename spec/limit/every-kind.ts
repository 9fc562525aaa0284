import { ConcurrencyLimiter, KeyedExecutorLimiter, KeyedRateLimiter, RateLimiter } from '../../src/index.js';

export const INTERVAL = 100;

/** The two limiters that can be paused, cleared and watched. Each is made from its limit. */
export const steerable = {
  ConcurrencyLimiter: (limit, options?) => new ConcurrencyLimiter({ maxConcurrency: limit, ...options }),
  RateLimiter: (limit, options?) => new RateLimiter({ limit, interval: INTERVAL, ...options }),
};

export const keyed = {
  KeyedExecutorLimiter: (limit, options?) =>
    new KeyedExecutorLimiter({ maxConcurrencyPerKey: limit, ...options }),
  KeyedRateLimiter: (limit, options?) =>
    new KeyedRateLimiter({ limitPerKey: limit, interval: INTERVAL, ...options }),
};

/** All four, as executors. */
export const everyKind = { ...steerable };
for (const [kind, create] of Object.entries(keyed)) {
  everyKind[kind] = (limit, options?) => create(limit, options).executorForKey('key');
}

export function resize(limiter, limit) {
  const name = ['maxConcurrency', 'maxConcurrencyPerKey', 'limit'].find((each) => each in limiter);
  limiter[name] = limit;
}
