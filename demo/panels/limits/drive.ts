import {
  ConcurrencyLimiter,
  KeyedExecutorLimiter,
  waitFor,
} from 'rx-futures';

// Limiters compose: two for each key, under eight in all.
export const all = new ConcurrencyLimiter({ maxConcurrency: 8 });
export const perKey = new KeyedExecutorLimiter<string>({
  maxConcurrencyPerKey: 2,
  maxQueueSizePerKey: 5,
  executor: all,
});

// Cancelling the future frees the job's place or slot at once.
// With the queue full, it fails with CapacityReachedError.
export function addJob(
  key: string,
  duration: number,
  onStart: () => void,
) {
  return perKey.submit(key, () => {
    onStart();
    return waitFor(duration);
  });
}

export const setLimit = (limit: number) =>
  (perKey.maxConcurrencyPerKey = limit);
export const setPaused = (isPaused: boolean) =>
  isPaused ? all.pause() : all.resume();
