import fc from 'fast-check';
import { append, remove, replace } from '../../src/runtime/linked-list.js';

const newNode = () => ({ _next: undefined, _previous: undefined });

const isListOf = (first, nodes) =>
  first === nodes[0] &&
  nodes.every((node, at) => node._next === nodes[at + 1] && node._previous === nodes.at(at - 1));

describe('a linked list', () => {
  it('agrees with an array through any appends, removals and replacements, and unlinks what leaves', () => {
    const step = fc.record({
      kind: fc.constantFrom('append', 'append', 'remove', 'replace'),
      at: fc.nat(),
      reuses: fc.boolean(),
    });
    const property = fc.property(fc.array(step, { maxLength: 60, size: 'max' }), (steps) => {
      const [inside, outside] = [[], []];
      let first;
      return steps.every(({ kind, at, reuses }) => {
        const node = (reuses && outside.pop()) || newNode();
        const index = at % inside.length;
        if (kind === 'append' || inside.length === 0) {
          first = append(first, node);
          inside.push(node);
        } else if (kind === 'remove') {
          first = remove(first, inside[index]);
          outside.push(...inside.splice(index, 1));
        } else {
          first = replace(first, inside[index], node);
          outside.push(...inside.splice(index, 1, node));
        }
        return isListOf(first, inside) && outside.every((each) => !each._next && !each._previous);
      });
    });
    expect(() => fc.assert(property, { seed: 1, numRuns: 1000 })).not.toThrow();
  }, 60_000);

  it('appends and removes without a walk: 500,000 nodes come, and leave from the far end', () => {
    const nodes = Array.from({ length: 500_000 }, newNode);
    const first = nodes.reduce((list, node) => append(list, node), undefined);
    expect(isListOf(first, nodes)).toBeTrue();
    expect(nodes.reduceRight((list, node) => remove(list, node), first)).toBeUndefined();
  }, 60_000);
});
