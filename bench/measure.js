import { Bench } from 'tinybench';

/**
 * Times each of `runs` on `count` items, and gives their medians and spreads in milliseconds. They take
 * turns, and each round starts with another, so that none gets a quieter machine than the rest.
 */
export async function measure(runs, count, rounds) {
  const samples = runs.map(() => []);
  // The round before the first warms up.
  for (let round = -1; round < rounds; round++) {
    const bench = new Bench({ iterations: 1, time: 0, warmup: false, throws: true });
    for (let turn = 0; turn < runs.length; turn++) {
      const index = (round + 1 + turn) % runs.length;
      const checked = async () => check(await runs[index](count), count);
      bench.add(String(index), checked, { async: true, beforeEach: () => prepare(runs[index], count) });
    }
    for (const task of await bench.run()) if (round >= 0) samples[task.name].push(task.result.latency.mean);
  }
  return samples.map(summarize);
}

function check(total, count) {
  const expected = (count * (count - 1)) / 2;
  if (total !== expected) throw new Error(`A contender's sum is ${total}, not ${expected}`);
}

/**
 * Collects, so that nobody pays for the garbage of the one before. That also discards the compiled code
 * of every class with no instance left, so a short run that is not timed brings it back.
 */
async function prepare(run, count) {
  globalThis.gc();
  await run(count / 5);
  await new Promise((resolve) => setTimeout(resolve, 20));
}

/** The spread is half the interquartile range, as a share of the median. */
export function summarize(samples) {
  const sorted = samples.toSorted((a, b) => a - b);
  const quantile = (share) => sorted[Math.round(share * (sorted.length - 1))];
  const median = quantile(0.5);
  return { median, spread: (quantile(0.75) - quantile(0.25)) / 2 / median };
}
