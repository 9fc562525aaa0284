import { mergeMap } from 'rxjs';
import { ConcurrencyLimiter, limitBy } from '../../src/index.js';
import { everyOperator, orderedOperators, unorderedOperators } from './every-operator.js';
import { expectDiagram } from './operator-marbles.js';

const limitedInners = {
  'limitBy on the inners of a mergeMap'(project, maxConcurrency) {
    const limiter = new ConcurrencyLimiter({ maxConcurrency });
    return mergeMap((value) => project(value).pipe(limitBy(limiter)));
  },
};

for (const [kind, create] of Object.entries({ ...everyOperator, ...limitedInners })) {
  describe(`In marbles, ${kind}`, () => {
    const withLimit = (limit) => (project) => create(project, limit);

    it('starts waiting values in order, and completes after the last inner', () => {
      expectDiagram(withLimit(1), {
        source: '            -abc|',
        sourceSubscription: '^---!',
        inners: {
          a: ['-1-2|', '     -^---!'],
          b: ['--|', '       -----^-!'],
          c: ['3-4|', '      -------^--!'],
        },
        output: '            --1-2--3-4|',
      });
    });

    it('completes only once the source has', () => {
      expectDiagram(withLimit(2), {
        source: '            -a----|',
        sourceSubscription: '^-----!',
        inners: { a: ['-1|', '-^-!'] },
        output: '            --1---|',
      });
    });

    it('completes with a source that is empty', () => {
      expectDiagram(withLimit(2), { source: '--|', sourceSubscription: '^-!', inners: {}, output: '--|' });
    });

    it('errors with an inner, stops the others, and starts none that waits', () => {
      expectDiagram(withLimit(2), {
        source: '            -abc------|',
        sourceSubscription: '^----!',
        inners: {
          a: ['-1-----2|', ' -^---!'],
          b: ['---#', '      --^--!'],
          c: ['3|'],
        },
        output: '            --1--#',
      });
    });

    it('errors with the source at once, whatever runs or waits', () => {
      expectDiagram(withLimit(1), {
        source: '            -ab-#',
        sourceSubscription: '^---!',
        inners: { a: ['-1---2|', '-^--!'], b: ['3|'] },
        output: '            --1-#',
      });
    });

    it('stops what runs and drops what waits when it is unsubscribed', () => {
      expectDiagram(withLimit(2), {
        source: '            -abcd-----|',
        subscription: '      ^-----!',
        sourceSubscription: '^-----!',
        inners: {
          a: ['-1-----2|', ' -^----!'],
          b: ['------3|', '  --^---!'],
          c: ['4|'],
          d: ['5|'],
        },
        output: '            --1',
      });
    });

    it('stops an inner that had waited when it is unsubscribed after the source has completed', () => {
      expectDiagram(withLimit(1), {
        source: '            abc|',
        subscription: '      ^-----!',
        sourceSubscription: '^--!',
        inners: {
          a: ['---1|', '     ^---!'],
          b: ['-2--3|', '    ----^-!'],
          c: ['4|'],
        },
        output: '            ---1-2',
      });
    });
  });
}

for (const [kind, create] of Object.entries({ ...unorderedOperators, ...limitedInners })) {
  describe(`In marbles, ${kind}`, () => {
    it('emits results as they come, and gives each free slot to the next value', () => {
      expectDiagram((project) => create(project, 2), {
        source: '            abcd|',
        sourceSubscription: '^---!',
        inners: {
          a: ['--1-----2|', '^--------!'],
          b: ['--3|', '      -^--!'],
          c: ['-4|', '       ----^-!'],
          d: ['-5--6|', '    ------^----!'],
        },
        output: '            --13-4-52-6|',
      });
    });
  });
}

for (const [kind, create] of Object.entries(orderedOperators)) {
  describe(`In marbles, ${kind}`, () => {
    const twoAtOnce = (project) => create(project, 2);

    it('passes on the first inner as it comes, and holds the next until that has completed', () => {
      expectDiagram(twoAtOnce, {
        source: '            ab|',
        sourceSubscription: '^-!',
        inners: {
          a: ['-1--2-|', '      ^-----!'],
          b: ['-3-4-------5|', '-^-----------!'],
        },
        output: '            -1--2-(34)--5|',
      });
    });

    it('errors at once, without the results that it holds', () => {
      expectDiagram(twoAtOnce, {
        source: '            ab|',
        sourceSubscription: '^-!',
        inners: { a: ['------1|', '^---!'], b: ['-2-#', '-^--!'] },
        output: '            ----#',
      });
    });

    it('emits none of the results that it holds when it is unsubscribed', () => {
      expectDiagram(twoAtOnce, {
        source: '            ab|',
        subscription: '      ^----!',
        sourceSubscription: '^-!',
        inners: { a: ['------1|', '^----!'], b: ['-2|', '-^-!'] },
        output: '            ------',
      });
    });
  });
}
