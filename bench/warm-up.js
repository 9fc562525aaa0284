import { atOnce, checkSum } from './items.js';
import { ourUses } from './warm-up/ours.js';
import { peerUses } from './warm-up/peers.js';

const uses = Object.entries({ ...ourUses, ...peerUses });

/**
 * Uses every library in many ways, as an application has by the time its speed matters.
 * Code that has seen one kind of object compiles to something much faster than any application gets.
 * In each pass every use gets `count` items at once, and gives them back.
 */
export async function warmUp({ passes, count }) {
  for (let pass = 0; pass < passes; pass++) {
    await Promise.all(uses.map(async ([name, use]) => checkSum(name, await atOnce(use)(count), count)));
  }
}
