import { ConcurrencyLimiter, KeyedExecutorLimiter, KeyedRateLimiter, RateLimiter } from '../../src/index.js';

const wide = () => new ConcurrencyLimiter({ maxConcurrency: 5 });
const narrow = (options) => new ConcurrencyLimiter({ maxConcurrency: 1, ...options });
const keyed = (options) =>
  new KeyedExecutorLimiter({ maxConcurrencyPerKey: 1, ...options }).executorForKey('key');

/** Each makes an executor that runs one task at a time. */
export const oneAtATime = {
  'a ConcurrencyLimiter': narrow,
  'a key of a KeyedExecutorLimiter': keyed,
  'a limiter on a wider one': (options) => narrow({ executor: wide(), ...options }),
  'a limiter on a narrower one': (options) => narrow({ maxConcurrency: 5, executor: narrow({}), ...options }),
  'a key on a wider limiter': (options) => keyed({ executor: wide(), ...options }),
};

/** Each makes an executor on which a second task has to wait, for a second at least. */
export const everyLimiter = {
  ...oneAtATime,
  'a RateLimiter': (options) => new RateLimiter({ limit: 1, interval: 1000, ...options }),
  'a RateLimiter on a wider limiter': (options) =>
    new RateLimiter({ limit: 1, interval: 1000, executor: wide(), ...options }),
  'a key of a KeyedRateLimiter': (options) =>
    new KeyedRateLimiter({ limitPerKey: 1, interval: 1000, ...options }).executorForKey('key'),
};
