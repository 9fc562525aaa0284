import { hostTurn } from './reports.js';

export async function collectGarbage() {
  // A WeakRef holds its target until the task that made it has ended.
  await hostTurn();
  gc();
}

/** By how many bytes the heap grows for each call of `step`. */
export async function bytesPerStep(step, count = 30_000) {
  const heapAfter = async (steps) => {
    for (let index = 0; index < steps; index++) step();
    await collectGarbage();
    return process.memoryUsage().heapUsed;
  };
  const before = await heapAfter(2000);
  return ((await heapAfter(count)) - before) / count;
}

// The smallest thing that could be left behind, a node of a list, takes about twice this.
export const NO_GROWTH = 24;
