// The work that is timed. Each contender does `count` items and returns their sum, which is checked.
// `target` is the least ratio, the peer's time over ours, that the project aims at in Node.
import { Effect } from 'effect';
import fastq from 'fastq';
import pLimit from 'p-limit';
import PQueue from 'p-queue';
import {
  allAsList,
  chronometerScheduler,
  ConcurrencyLimiter,
  mergeMapLimited,
  SettableFuture,
} from 'rx-futures';
import { asyncScheduler, AsyncSubject, map, mergeMap, of, range, Subject } from 'rxjs';

const itemLists = new Map();

/** The numbers below `count`. Making them is no part of anyone's work, so each list is made once. */
export function items(count) {
  if (!itemLists.has(count)) itemLists.set(count, [...Array(count).keys()]);
  return itemLists.get(count);
}

export const sum = (values) => values.reduce((total, value) => total + value, 0);
const increment = (value) => value + 1;
const job = async (item) => item;

function sumOf(values$) {
  let total = 0;
  return new Promise((resolve, reject) =>
    values$.subscribe({ next: (value) => (total += value), error: reject, complete: () => resolve(total) }),
  );
}

async function forEachInEffect(count) {
  const each = (item) => Effect.promise(() => job(item));
  return sum(await Effect.runPromise(Effect.forEach(items(count), each, { concurrency: 8 })));
}

/** Sends the next item only when a result has come out, so that nothing ever waits. */
async function withoutBacklog(count, operator) {
  const source = new Subject();
  let total = 0;
  let wake;
  source.pipe(operator).subscribe((value) => {
    total += value;
    wake();
  });
  for (let item = 0; item < count; item++) {
    await new Promise((resolve) => {
      wake = resolve;
      source.next(item);
    });
  }
  return total;
}

const scattered = (item) => 1000 + ((item * 7919) % 60_000);

function scheduleAndCancel(count, schedule, cancel) {
  const never = () => {
    throw new Error('A cancelled action ran');
  };
  const handles = items(count).map((item) => schedule(never, scattered(item)));
  return sum(handles.map((handle, item) => (cancel(handle) ? item : NaN)));
}

function onScheduler(scheduler) {
  return {
    cancel: (count) =>
      scheduleAndCancel(
        count,
        (work, delay) => scheduler.schedule(work, delay),
        (action) => (action.unsubscribe(), action.closed),
      ),
    fire: (count) => scheduleAndFire(count, (work, delay, item) => scheduler.schedule(work, delay, item)),
  };
}

function scheduleAndFire(count, schedule) {
  return new Promise((resolve) => {
    let total = 0;
    let left = count;
    const work = (item) => {
      total += item;
      if (--left === 0) resolve(total);
    };
    for (let item = 0; item < count; item++) schedule(work, item % 10, item);
  });
}

export const rows = [
  {
    name: 'make a future, add ten maps, settle, read',
    ours(count) {
      let total = 0;
      for (let item = 0; item < count; item++) {
        const source = new SettableFuture();
        let last = source;
        for (let step = 0; step < 10; step++) last = last.map(increment);
        source.set(item);
        total += last.resultNow() - 10;
      }
      return total;
    },
    peers: [
      {
        name: 'native promises',
        target: 1,
        async run(count) {
          let total = 0;
          for (let item = 0; item < count; item++) {
            let settle;
            let last = new Promise((resolve) => (settle = resolve));
            for (let step = 0; step < 10; step++) last = last.then(increment);
            settle(item);
            total += (await last) - 10;
          }
          return total;
        },
      },
      {
        name: 'AsyncSubject with map',
        target: 5,
        run(count) {
          let total = 0;
          const read = (value) => (total += value - 10);
          for (let item = 0; item < count; item++) {
            const source = new AsyncSubject();
            let last = source;
            for (let step = 0; step < 10; step++) last = last.pipe(map(increment));
            last.subscribe(read);
            source.next(item);
            source.complete();
          }
          return total;
        },
      },
    ],
  },
  {
    name: 'pending futures into allAsList, then settled',
    async ours(count) {
      const futures = items(count).map(() => new SettableFuture());
      const all = allAsList(futures);
      futures.forEach((future, item) => future.set(item));
      return sum(await all);
    },
    peers: [
      {
        name: 'Promise.all',
        target: 1.25,
        async run(count) {
          const settlers = [];
          const all = Promise.all(items(count).map(() => new Promise((resolve) => settlers.push(resolve))));
          settlers.forEach((settle, item) => settle(item));
          return sum(await all);
        },
      },
    ],
  },
  {
    name: 'async no-op jobs at concurrency 8',
    async ours(count) {
      const limiter = new ConcurrencyLimiter({ maxConcurrency: 8 });
      return sum(await allAsList(items(count).map((item) => limiter.submit(() => job(item)))));
    },
    peers: [
      {
        name: 'p-limit',
        target: 2.5,
        async run(count) {
          const limit = pLimit(8);
          return sum(await Promise.all(items(count).map((item) => limit(job, item))));
        },
      },
      {
        name: 'fastq',
        target: 1.25,
        async run(count) {
          const queue = fastq.promise(job, 8);
          return sum(await Promise.all(items(count).map((item) => queue.push(item))));
        },
      },
      { name: "Effect's forEach", target: 1.25, run: forEachInEffect },
      {
        name: 'p-queue',
        async run(count) {
          const queue = new PQueue({ concurrency: 8 });
          return sum(await Promise.all(items(count).map((item) => queue.add(() => job(item)))));
        },
      },
    ],
  },
  {
    name: 'the same jobs as tasks of allAsList, 8 at a time',
    ours: async (count) =>
      sum(
        await allAsList(
          items(count).map((item) => () => job(item)),
          { concurrency: 8 },
        ),
      ),
    peers: [{ name: "Effect's forEach", run: forEachInEffect }],
  },
  {
    name: 'the same jobs as a backlog through mergeMapLimited',
    ours: (count) => sumOf(range(0, count).pipe(mergeMapLimited(job, 8))),
    peers: [{ name: 'mergeMap', target: 4, run: (count) => sumOf(range(0, count).pipe(mergeMap(job, 8))) }],
  },
  {
    name: 'mergeMapLimited with no backlog, async jobs',
    ours: (count) => withoutBacklog(count, mergeMapLimited(job, 8)),
    peers: [{ name: 'mergeMap', target: 1 / 1.5, run: (count) => withoutBacklog(count, mergeMap(job, 8)) }],
  },
  {
    name: 'mergeMapLimited with no backlog, synchronous Observables',
    ours: (count) => sumOf(range(0, count).pipe(mergeMapLimited((item) => of(item), 8))),
    peers: [
      {
        name: 'mergeMap',
        target: 1 / 1.5,
        run: (count) => sumOf(range(0, count).pipe(mergeMap((item) => of(item), 8))),
      },
    ],
  },
  {
    name: 'schedule at scattered delays, then cancel',
    ours: onScheduler(chronometerScheduler).cancel,
    peers: [
      { name: 'asyncScheduler', target: 2, run: onScheduler(asyncScheduler).cancel },
      {
        name: 'setTimeout',
        run: (count) =>
          scheduleAndCancel(
            count,
            (work, delay) => setTimeout(work, delay),
            (handle) => (clearTimeout(handle), true),
          ),
      },
    ],
  },
  {
    name: 'schedule within 10 ms, then fire',
    ours: onScheduler(chronometerScheduler).fire,
    peers: [
      { name: 'asyncScheduler', target: 1.25, run: onScheduler(asyncScheduler).fire },
      {
        name: 'setTimeout',
        run: (count) => scheduleAndFire(count, (work, delay, item) => setTimeout(work, delay, item)),
      },
    ],
  },
];
