import { chronometerScheduler } from 'rx-futures';
import { asyncScheduler, interval, lastValueFrom, map, take, toArray } from 'rxjs';
import { measure, summarize } from './measure.js';

/** The lines of a Markdown table that sets our time beside each peer's. */
export async function compare(rows, { count, rounds }) {
  const lines = ['| work | peer | ours, ms | peer, ms | ratio | target |', '|---|---|--:|--:|--:|--:|'];
  for (const { name, ours, peers, share = 1 } of rows) {
    const size = Math.ceil(count * share);
    const [own, ...others] = await measure([{ name, run: ours }, ...peers], size, rounds);
    for (const [index, peer] of peers.entries()) {
      const ratio = others[index].median / own.median;
      const { target } = peer;
      const verdict = target ? `${target}${ratio < target ? ', **missed**' : ''}` : '';
      const work = index > 0 ? '' : size === count ? name : `${name} (${size} items)`;
      lines.push(
        `| ${[work, peer.name, show(own), show(others[index]), ratio.toFixed(2), verdict].join(' | ')} |`,
      );
    }
  }
  return lines;
}

const show = ({ median, spread }) => `${median.toFixed(1)} ±${Math.round(spread * 100)}%`;

/** How late the ticks of `interval(10)` come. The two schedulers run one after the other. */
export async function lateness(ticks) {
  const lines = ['| scheduler | median lateness, ms | last tick, ms |', '|---|--:|--:|'];
  for (const [name, scheduler] of Object.entries({ chronometerScheduler, asyncScheduler })) {
    // A pause for the garbage of earlier rows would drop ticks, and so make all later ones late.
    globalThis.gc();
    const start = performance.now();
    const late = await lastValueFrom(
      interval(10, scheduler).pipe(
        map((tick) => performance.now() - start - (tick + 1) * 10),
        take(ticks),
        toArray(),
      ),
    );
    lines.push(`| ${name} | ${summarize(late).median.toFixed(1)} | ${late.at(-1).toFixed(1)} |`);
  }
  return lines;
}
