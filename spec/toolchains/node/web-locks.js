// Node holds a Web Lock only for a promise of its own, which zone.js's is not.
import 'zone.js/node';
import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { CrossTabLimiter } from 'rx-futures';

const limiter = new CrossTabLimiter({ name: 'uploads', maxConcurrency: 2 });
const started = [];
let [running, mostAtOnce] = [0, 0];
const futures = Array.from({ length: 8 }, (_, index) =>
  limiter.submit(async () => {
    started.push(index);
    mostAtOnce = Math.max(mostAtOnce, ++running);
    await setTimeout(100);
    running--;
  }),
);
assert.deepEqual(started, []);
futures[4].cancel();
await Promise.all(futures.map((future) => future.settled()));
assert.deepEqual(started, [0, 1, 2, 3, 5, 6, 7]);
assert.equal(mostAtOnce, 2);
