// Memory does not depend on how busy the machine is, so these figures are held to their limits.
import { allAsList, ChronometerScheduler, ConcurrencyLimiter, SettableFuture, waitFor } from 'rx-futures';

const MOST_BYTES_A_FUTURE = 128;
/** What the compiler and the collector's own books may add while nothing leaks. */
const MOST_HEAP_GROWTH = 512 * 1024;

function heapUsed() {
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

function bytesOfPendingFuture() {
  const futures = new Array(1_000_000).fill(null);
  const before = heapUsed();
  for (let index = 0; index < futures.length; index++) futures[index] = new SettableFuture();
  return Math.round((heapUsed() - before) / futures.length);
}

/** Each operation is a task that waits for a slot and then for a timer. Every fourth is cancelled. */
async function heapGrowth(operations) {
  const limiter = new ConcurrencyLimiter({ maxConcurrency: 500 });
  const scheduler = new ChronometerScheduler();
  const task = () => waitFor(0, { scheduler });
  async function run(count) {
    for (let done = 0; done < count; done += 1000) {
      const batch = Array.from({ length: 1000 }, () => limiter.submit(task));
      await allAsList(batch.filter((future, index) => index % 4 > 0 || !future.cancel()));
    }
  }
  await run(50_000);
  const before = heapUsed();
  await run(operations);
  const growth = heapUsed() - before;
  // Reading them here keeps both alive through the measurement.
  return limiter.numActive + scheduler.pending === 0 ? growth : Infinity;
}

export async function memory(operations) {
  const bytes = bytesOfPendingFuture();
  const growth = await heapGrowth(operations);
  const lines = [
    `A pending SettableFuture takes ${bytes} bytes.`,
    `${operations} operations through one limiter and one scheduler changed the heap by ${Math.round(growth / 1024)} KiB.`,
  ];
  if (bytes > MOST_BYTES_A_FUTURE || growth > MOST_HEAP_GROWTH) throw new Error(lines.join(' '));
  return lines;
}
