import fc from 'fast-check';
import { DueQueue } from '../../src/scheduler/due-queue.js';

describe('a DueQueue', () => {
  it('gives the earliest entry, and the first of those to arrive, through any adding and removing', () => {
    const step = fc.record({
      kind: fc.constantFrom('add', 'add', 'add', 'remove', 'take'),
      // All but 1 are remembered in the same slot.
      delay: fc.constantFrom(0, 0.5, 1, 64, 128, Infinity),
      key: fc.nat(6),
      target: fc.nat(),
    });
    const agreesWithSortedList = (steps) => {
      const queue = new DueQueue();
      const sorted = [];
      const agrees = steps.every(({ kind, delay, key, target }, order) => {
        if (kind === 'add') {
          sorted.push({ _key: key, _order: order, _index: -1, _delay: delay });
          queue.add(sorted.at(-1));
          sorted.sort((a, b) => a._key - b._key);
        } else if (sorted.length > 0) {
          queue.remove(sorted.splice(kind === 'take' ? 0 : target % sorted.length, 1)[0]);
        }
        return queue.first === sorted[0];
      });
      return agrees && sorted.every((entry) => queue.first === entry && (queue.remove(entry), true));
    };
    const property = fc.property(fc.array(step, { maxLength: 80, size: 'max' }), agreesWithSortedList);
    expect(() => fc.assert(property, { seed: 1, numRuns: 500 })).not.toThrow();
  }, 60_000);
});
