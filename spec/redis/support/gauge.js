import { setTimeout as sleep } from 'node:timers/promises';
import { until } from './until.js';

/** Work that counts how much of it runs at once. None ends before `limit` have run together. */
export function gauge(limit) {
  const count = { now: 0, most: 0 };
  const work = async (value) => {
    count.most = Math.max(count.most, ++count.now);
    await until(() => count.most >= limit);
    await sleep(5);
    count.now--;
    return value;
  };
  return { count, work };
}
