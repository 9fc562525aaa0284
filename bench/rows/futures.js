import { Effect } from 'effect';
import { allAsList, SettableFuture, submit } from 'rx-futures';
import { AsyncSubject, map } from 'rxjs';
import { inTurn, items, job, sum } from '../items.js';

const increment = (value) => value + 1;

export const futureRows = [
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
        target: 0.6,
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
    name: 'fan-in: pending futures into allAsList, then settled',
    async ours(count) {
      const futures = items(count).map(() => new SettableFuture());
      const all = allAsList(futures);
      futures.forEach((future, item) => future.set(item));
      return sum(await all);
    },
    peers: [
      {
        name: 'Promise.all',
        target: 1,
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
    name: 'await submit(job), one after another',
    ours: inTurn((item) => submit(() => job(item))),
    peers: [
      { name: 'a bare await', run: inTurn(job) },
      {
        name: "Effect's runPromise",
        run: inTurn((item) => Effect.runPromise(Effect.promise(() => job(item)))),
      },
    ],
  },
];
