import { measure } from './measure.js';

const MOST_GROWTH = 2;

/** Our cost for each item: in ten runs of `count`, and in one of ten times that. */
export async function scaling(rows, { count, rounds }) {
  const lines = [`| work | ns an item at ${count} | at ${count * 10} | growth |`, '|---|--:|--:|--:|'];
  for (const { name, ours } of rows) {
    const costOf = async (run, size) =>
      ((await measure([{ name, run }], size, rounds))[0].median * 1e6) / (count * 10);
    const [small, large] = [await costOf(tenTimes(ours), count), await costOf(ours, count * 10)];
    const growth = `${(large / small).toFixed(2)}${large > small * MOST_GROWTH ? ', **missed**' : ''}`;
    lines.push(`| ${name} | ${small.toFixed(0)} | ${large.toFixed(0)} | ${growth} |`);
  }
  return lines;
}

const tenTimes = (run) => async (count) => {
  let total = 0;
  for (let turn = 0; turn < 10; turn++) total += await run(count);
  return total / 10;
};
