import { measure } from './measure.js';

const MOST_GROWTH = 2;

/** Our cost for each item: in ten runs of `count`, and in one of ten times that. */
export function scaling(rows, { count, rounds }) {
  return growthTable(rows, count, async ({ name, ours }, size) => {
    const run = size === count ? tenTimes(ours) : ours;
    return (await measure([{ name, run }], size, rounds))[0].median;
  });
}

/** `timeOf(row, size)` gives the milliseconds for ten times `count` items, in runs of `size`. */
export async function growthTable(rows, count, timeOf) {
  const lines = [`| work | ns an item at ${count} | at ${count * 10} | growth |`, '|---|--:|--:|--:|'];
  for (const row of rows) {
    const costAt = async (size) => ((await timeOf(row, size)) * 1e6) / (count * 10);
    const [small, large] = [await costAt(count), await costAt(count * 10)];
    const growth = `${(large / small).toFixed(2)}${large > small * MOST_GROWTH ? ', **missed**' : ''}`;
    lines.push(`| ${row.name} | ${small.toFixed(0)} | ${large.toFixed(0)} | ${growth} |`);
  }
  return lines;
}

const tenTimes = (run) => async (count) => {
  let total = 0;
  for (let turn = 0; turn < 10; turn++) total += await run(count);
  return total / 10;
};
