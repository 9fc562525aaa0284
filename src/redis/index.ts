/// <reference lib="esnext.disposable" preserve="true" />

export type { RedisClient } from './client.js';
export { LeaseLostError } from './lease-lost-error.js';
export type { RedisLimiterOptions } from './options.js';
export { RedisConcurrencyLimiter, type RedisConcurrencyLimiterOptions } from './redis-concurrency-limiter.js';
export { RedisRateLimiter, type RedisRateLimiterOptions } from './redis-rate-limiter.js';
