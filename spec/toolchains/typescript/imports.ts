import { type ConcurrencyLimiter, type ListenableFuture, waitFor } from 'rx-futures';
import { limiter, status } from './requires.cjs';

// What a CommonJS file makes has the types that an ES module knows.
export const shared: [ConcurrencyLimiter, ListenableFuture<number>] = [limiter, status];
export const inferred = waitFor(1, () => status);
