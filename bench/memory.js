// Memory does not depend on how busy the machine is, so these figures are held to their limits.
import {
  allAsList,
  ChronometerScheduler,
  ConcurrencyLimiter,
  firstSettled,
  mergeMapLimited,
  SettableFuture,
  waitFor,
} from 'rx-futures';
import { Subject } from 'rxjs';
import { atOnce, checkSum, items, job } from './items.js';

const BATCH = 1000;
const MOST_BYTES_A_FUTURE = 160;
/** What the compiler and the collector's own books may add while nothing leaks. */
const MOST_HEAP_GROWTH = 512 * 1024;

function heapUsed() {
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

export function futureSize() {
  const futures = new Array(1_000_000).fill(null);
  const before = heapUsed();
  for (let index = 0; index < futures.length; index++) futures[index] = new SettableFuture();
  const bytes = Math.round((heapUsed() - before) / futures.length);
  const line = `A pending SettableFuture takes ${bytes} bytes, and may take ${MOST_BYTES_A_FUTURE}.`;
  if (bytes > MOST_BYTES_A_FUTURE) throw new Error(line);
  return [line];
}

/** Each operation is a task that waits for a slot and then for a timer. Every fourth is cancelled. */
function limiterAndScheduler() {
  const limiter = new ConcurrencyLimiter({ maxConcurrency: 500 });
  const scheduler = new ChronometerScheduler();
  const task = () => waitFor(0, { scheduler });
  return {
    runBatch() {
      const batch = items(BATCH).map(() => limiter.submit(task));
      return allAsList(batch.filter((future, index) => index % 4 > 0 || !future.cancel()));
    },
    isSound: () => limiter.numActive + scheduler.pending === 0,
  };
}

function oneSubscription() {
  const source = new Subject();
  const subscription = source.pipe(mergeMapLimited(job, 8)).subscribe(({ item, resolve }) => resolve(item));
  const send = atOnce((item) => new Promise((resolve) => source.next({ item, resolve })));
  return {
    runBatch: async () => checkSum('one subscription', await send(BATCH), BATCH),
    isSound: () => !subscription.closed,
  };
}

function racesAgainstOneFuture() {
  const longLived = new SettableFuture();
  const race = atOnce((item) => firstSettled([() => job(item), longLived.nonCancellationPropagating()]));
  return {
    runBatch: async () => checkSum('races', await race(BATCH), BATCH),
    isSound: () => !longLived.isDone(),
  };
}

const workloads = {
  'through one limiter and one scheduler': limiterAndScheduler,
  'through one subscription to mergeMapLimited': oneSubscription,
  'that race one long-lived future': racesAgainstOneFuture,
};

export async function heapGrowth(operations) {
  const lines = [];
  for (const [name, create] of Object.entries(workloads)) {
    const { runBatch, isSound } = create();
    const heapAfter = async (count) => {
      for (let done = 0; done < count; done += BATCH) await runBatch();
      return heapUsed();
    };
    const before = await heapAfter(50_000);
    const growth = (await heapAfter(operations)) - before;
    // Asking here also keeps the long-lived objects alive through the measurement.
    if (!isSound()) throw new Error(`The operations ${name} ended in the wrong state.`);
    lines.push(`${operations} operations ${name} changed the heap by ${Math.round(growth / 1024)} KiB.`);
    if (growth > MOST_HEAP_GROWTH) throw new Error(lines.join(' '));
  }
  return lines;
}
