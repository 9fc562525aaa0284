// Work whose cost must not depend on where the deciding input stands, nor on how long a loop has run.
import {
  allAsList,
  firstSettled,
  firstSuccessful,
  immediateFuture,
  SettableFuture,
  submit,
} from 'rx-futures';
import { checkSum, items, job, sum } from './items.js';
import { summarize } from './measure.js';
import { growthTable } from './scaling.js';

const failure = new Error('The deciding input fails');
const succeeding = { decide: (future) => future.set('won'), isRight: ({ value }) => value === 'won' };
const failing = {
  decide: (future) => future.setException(failure),
  isRight: ({ error }) => error === failure,
};

const combinators = [
  { name: 'allAsList', combine: allAsList, ...failing, others: 'pending' },
  { name: 'firstSettled', combine: firstSettled, ...succeeding, others: 'cancelled' },
  { name: 'firstSuccessful', combine: firstSuccessful, ...succeeding, others: 'cancelled' },
];
const places = { first: () => 0, 'in the middle': (count) => count >> 1, last: (count) => count - 1 };

/** One input decides, and the others would never end. Each of those counts if it is left in the state `others`. */
const decided =
  ({ combine, decide, isRight, others }, placeIn, isEarly) =>
  (count) => {
    const never = new Promise(() => {});
    const decider = new SettableFuture();
    const place = placeIn(count);
    const inputs = items(count).map((item) => (item === place ? decider : submit(() => never)));
    return async () => {
      if (isEarly) decide(decider);
      const outcome = combine(inputs).settled();
      if (!isEarly) decide(decider);
      if (!isRight(await outcome)) return NaN;
      return sum(inputs.map((input, item) => (input === decider || input.state === others ? item : NaN)));
    };
  };

function racingLoop(count) {
  const never = new Promise(() => {});
  const step = (item, total) =>
    item === count
      ? immediateFuture(total)
      : firstSettled([() => job(item), never]).flatMap((value) => step(item + 1, total + value));
  return () => step(0, 0);
}

export const linearityRows = [
  ...combinators.flatMap((combinator) =>
    Object.entries(places).flatMap(([place, placeIn]) => [
      {
        name: `${combinator.name}, decider ${place}, done already`,
        prepare: decided(combinator, placeIn, true),
      },
      {
        name: `${combinator.name}, decider ${place}, done later`,
        prepare: decided(combinator, placeIn, false),
      },
    ]),
  ),
  { name: 'a loop that races a long-lived promise', prepare: racingLoop },
];

/**
 * The cost for each input, in ten runs of `count` and in one of ten times that. All inputs are made beforehand and
 * kept until the end, so that both sizes give the garbage collector the same work.
 */
export function linearity(rows, { count, rounds }) {
  return growthTable(rows, count, async ({ name, prepare }, size) => {
    const samples = [];
    for (let round = 0; round < rounds; round++) {
      const runs = items((count * 10) / size).map(() => prepare(size));
      globalThis.gc();
      const start = performance.now();
      for (const run of runs) checkSum(name, await run(), size);
      samples.push(performance.now() - start);
    }
    return summarize(samples).median;
  });
}
