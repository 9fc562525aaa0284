import { backlogs } from './backlogs.js';

// A value that waits in an executor weighs several times as much, so a page gets fewer of those.
const FULL_SIZE = ['mergeMapLimited with a number', 'mergeMapLimited, ordered', 'a ConcurrencyLimiter'];

describe('Synchronous work that is queued behind a slow piece', () => {
  for (const [kind, build] of Object.entries(backlogs)) {
    const size = FULL_SIZE.includes(kind) ? 1_000_000 : 50_000;
    it(`all comes out of ${kind}, in order, from a backlog of ${size.toLocaleString('en')}`, () => {
      const results = { inOrder: 0, outOfOrder: 0 };
      const release = build(size, (value) => results[value === results.inOrder ? 'inOrder' : 'outOfOrder']++);
      expect(results.inOrder).toBe(0);
      release();
      expect(results).toEqual({ inOrder: size, outOfOrder: 0 });
    }, 120_000);
  }
});
