import { mergeMapLimited } from 'rx-futures';
import { mergeMap, of, range, Subject } from 'rxjs';
import { job } from '../items.js';

function sumOf(values$) {
  let total = 0;
  return new Promise((resolve, reject) =>
    values$.subscribe({ next: (value) => (total += value), error: reject, complete: () => resolve(total) }),
  );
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

export const mergeRows = [
  {
    name: 'mergeMapLimited with a backlog, async jobs',
    ours: (count) => sumOf(range(0, count).pipe(mergeMapLimited(job, 8))),
    peers: [{ name: 'mergeMap', target: 6, run: (count) => sumOf(range(0, count).pipe(mergeMap(job, 8))) }],
  },
  {
    name: 'mergeMapLimited with no backlog, async jobs',
    ours: (count) => withoutBacklog(count, mergeMapLimited(job, 8)),
    peers: [{ name: 'mergeMap', target: 1.1, run: (count) => withoutBacklog(count, mergeMap(job, 8)) }],
  },
  {
    name: 'mergeMapLimited with no backlog, synchronous Observables',
    ours: (count) => sumOf(range(0, count).pipe(mergeMapLimited((item) => of(item), 8))),
    peers: [
      {
        name: 'mergeMap',
        target: 0.7,
        run: (count) => sumOf(range(0, count).pipe(mergeMap((item) => of(item), 8))),
      },
    ],
  },
];
