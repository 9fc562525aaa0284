// npm run bench [-- --quick] [--in=node|chromium] [--only=<part of a row's name>]
// Prints Markdown. --quick is too short to time anything: it shows that every contender still runs.
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { compare, lateness } from './compare.js';
import { inChromium } from './in-chromium.js';
import { measure } from './measure.js';
import { memory } from './memory.js';
import { pools } from './pools.js';
import { rows } from './rows.js';

const { values: options } = parseArgs({
  options: {
    quick: { type: 'boolean', default: false },
    in: { type: 'string', default: 'node,chromium' },
    only: { type: 'string', default: '' },
  },
});
const settings = options.quick
  ? { only: options.only, count: 1000, rounds: 1, ticks: 20, operations: 200_000 }
  : { only: options.only, count: 100_000, rounds: 15, ticks: 1000, operations: 10_000_000 };
const print = (lines) => console.log(`${lines.join('\n')}\n`);

/** Our own cost for each item: in ten runs of the usual size, and in one of ten times that size. */
async function scaling({ count, rounds }) {
  const lines = [`| work | ns an item at ${count} | at ${count * 10} | growth |`, '|---|--:|--:|--:|'];
  for (const { name, ours } of chosen) {
    const costOf = async (run, size) =>
      ((await measure([run], size, Math.min(rounds, 7)))[0].median * 1e6) / (count * 10);
    const [small, large] = [await costOf(tenTimes(ours), count), await costOf(ours, count * 10)];
    lines.push(`| ${name} | ${small.toFixed(0)} | ${large.toFixed(0)} | ${(large / small).toFixed(2)} |`);
  }
  return lines;
}

const tenTimes = (run) => async (count) => {
  let total = 0;
  for (let turn = 0; turn < 10; turn++) total += await run(count);
  return total / 10;
};

const chosen = rows.filter(({ name }) => name.includes(options.only));
print([`${cpus().length} × ${cpus()[0].model}; ${settings.count} items, ${settings.rounds} rounds`]);
if (options.in.includes('node')) {
  print([`## Node ${process.versions.node}`]);
  print(await compare(chosen, settings));
  print(await scaling(settings));
  if (!options.only) {
    print(await pools({ ...settings, count: settings.count / 10 }));
    print(await lateness(settings.ticks));
    print(await memory(settings.operations));
  }
}
if (options.in.includes('chromium')) print(await inChromium(settings));
