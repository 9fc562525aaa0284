// Work whose cost must not depend on where the deciding input stands, nor on how long a loop has run.
import {
  allAsList,
  firstSettled,
  firstSuccessful,
  immediateFuture,
  SettableFuture,
  submit,
} from 'rx-futures';
import { items, job, sum } from './items.js';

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
  async (count) => {
    const never = new Promise(() => {});
    const decider = new SettableFuture();
    const place = placeIn(count);
    const inputs = items(count).map((item) => (item === place ? decider : submit(() => never)));
    if (isEarly) decide(decider);
    const outcome = combine(inputs).settled();
    if (!isEarly) decide(decider);
    if (!isRight(await outcome)) return NaN;
    return sum(inputs.map((input, item) => (input === decider || input.state === others ? item : NaN)));
  };

function racingLoop(count) {
  const never = new Promise(() => {});
  const step = (item, total) =>
    item === count
      ? immediateFuture(total)
      : firstSettled([() => job(item), never]).flatMap((value) => step(item + 1, total + value));
  return step(0, 0);
}

export const linearityRows = [
  ...combinators.flatMap((combinator) =>
    Object.entries(places).flatMap(([place, placeIn]) => [
      {
        name: `${combinator.name}, decider ${place}, done already`,
        ours: decided(combinator, placeIn, true),
      },
      { name: `${combinator.name}, decider ${place}, done later`, ours: decided(combinator, placeIn, false) },
    ]),
  ),
  { name: 'a loop that races a long-lived promise', ours: racingLoop },
];
