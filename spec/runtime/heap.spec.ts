import fc from 'fast-check';
import { Heap } from '../../src/runtime/heap.js';

const byKeyThenOrder = (a, b) => a._key - b._key || a._order - b._order;

function drain(heap) {
  const entries = [];
  for (let first; (first = heap.first); heap.remove(first)) entries.push(first);
  return entries;
}

describe('a heap', () => {
  it('has no first entry while it is empty', () => {
    expect(new Heap().first).toBeUndefined();
  });

  it('agrees with a sorted list through any additions, removals and returns', () => {
    const step = fc.record({
      kind: fc.constantFrom('add', 'add', 'add', 'toggle', 'pop'),
      key: fc.nat(15),
      at: fc.nat(),
    });
    const property = fc.property(fc.array(step, { maxLength: 150, size: 'max' }), (steps) => {
      const heap = new Heap();
      const all = [];
      const inside = new Set();
      for (const [order, { kind, key, at }] of steps.entries()) {
        if (kind === 'add') all.push({ _key: key, _order: order, _index: -1 });
        const entry = { add: all.at(-1), toggle: all[at % all.length], pop: heap.first }[kind];
        if (!entry) continue;
        if (inside.delete(entry)) heap.remove(entry);
        else heap.add((inside.add(entry), entry));
        if (heap.first !== [...inside].sort(byKeyThenOrder)[0]) return false;
        if (all.some((each) => each._index >= 0 !== inside.has(each))) return false;
      }
      const drained = drain(heap);
      return (
        drained.length === inside.size &&
        [...inside].sort(byKeyThenOrder).every((each, at) => each === drained[at])
      );
    });
    expect(() => fc.assert(property, { seed: 1, numRuns: 400 })).not.toThrow();
  }, 60_000);

  it('puts infinite keys at the ends, ties in order', () => {
    const heap = new Heap();
    [Infinity, 0, Infinity, -Infinity, -Infinity].forEach((_key, _order) =>
      heap.add({ _key, _order, _index: -1 }),
    );
    expect(drain(heap).map(({ _order }) => _order)).toEqual([3, 4, 1, 0, 2]);
  });

  it('adds and removes any entry in a logarithmic number of comparisons', () => {
    const SIZE = 2 ** 12;
    let reads = 0;
    let mostReads = 0;
    const entries = Array.from({ length: SIZE }, (_, order) => ({
      get _key() {
        reads++;
        return (order * 2731) % SIZE;
      },
      _order: order,
      _index: -1,
    }));
    const heap = new Heap();
    for (const method of ['add', 'remove']) {
      for (const entry of entries) {
        reads = 0;
        heap[method](entry);
        mostReads = Math.max(mostReads, reads);
      }
    }
    // Two comparisons a level, each of which reads two keys at most twice.
    expect(mostReads).toBeLessThanOrEqual(8 * Math.log2(SIZE));
    expect(heap.first).toBeUndefined();
  });
});
