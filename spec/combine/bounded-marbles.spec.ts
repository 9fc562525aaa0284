import { from } from 'rxjs';
import { ConcurrencyLimiter, deferFuture, inCompletionOrder } from '../../src/index.js';
import { marbles } from '../support/virtual-time.js';
import { FUTURE_COMBINATORS } from './combinators.js';

const error = new Error('failure');
const succeeded = (value) => ({ state: 'succeeded', value });
const failed = { state: 'failed', error };

const limits = { 'a number': () => 2, 'a limiter': () => new ConcurrencyLimiter({ maxConcurrency: 2 }) };
const collections = {
  'an array': (inputs) => inputs,
  'a lazy iterable': (inputs) => inputs.values(),
  'an array of tasks': (inputs) => inputs.map((input) => () => from(input)),
};

const SUCCEEDING = ['-----a|', '-b|', '--c|', '--d|'];
const SECOND_FAILING = ['-----a|', '--#', '--c|', '--d|'];
const ALL_FAILING = ['------#', '--#', '---#', '---#'];
// When each of those inputs is subscribed to.
const ALL_RUN = ['^-----!', '^-!', '--^--!', '-----^--!'];
const STOPPED_BY_SECOND = ['^-!', '^-!', [], []];

const atTheEnd = (value) => ['--------(x|)', { x: value }];
const stoppedByFailure = [SECOND_FAILING, STOPPED_BY_SECOND, '--#'];
const wonBySecond = [SUCCEEDING, STOPPED_BY_SECOND, '--(b|)'];
const listed = [SUCCEEDING, ALL_RUN, ...atTheEnd([...'abcd'])];
const announced = (second) => ({
  a: { ...succeeded('a'), index: 0 },
  b: { ...second, index: 1 },
  c: { ...succeeded('c'), index: 2 },
  d: { ...succeeded('d'), index: 3 },
});

/** For each behaviour: the inputs, their subscriptions, the output, its values and its error. */
const DIAGRAMS = {
  allAsList: { 'lists the values in order': listed, 'stops at a failure': stoppedByFailure },
  whenAllSucceed: { 'combines the values in order': listed, 'stops at a failure': stoppedByFailure },
  successfulAsList: {
    'lists the values in order': listed,
    'goes on after a failure': [SECOND_FAILING, ALL_RUN, ...atTheEnd(['a', undefined, 'c', 'd'])],
  },
  whenAllComplete: {
    'combines the outcomes in order': [SUCCEEDING, ALL_RUN, ...atTheEnd([...'abcd'].map(succeeded))],
    'goes on after a failure': [
      SECOND_FAILING,
      ALL_RUN,
      ...atTheEnd([succeeded('a'), failed, succeeded('c'), succeeded('d')]),
    ],
  },
  firstSettled: { 'stops at a value': wonBySecond, 'stops at a failure': stoppedByFailure },
  firstSuccessful: {
    'stops at a value': wonBySecond,
    'goes on after a failure': [SECOND_FAILING, ['^----!', '^-!', '--^--!', []], '-----(c|)'],
    'fails after the last failure': [ALL_FAILING, ALL_RUN, '--------#', {}, jasmine.any(AggregateError)],
  },
  inCompletionOrder: {
    'emits outcomes as they come': [SUCCEEDING, ALL_RUN, '--b--ca-(d|)', announced(succeeded('b'))],
    'goes on after a failure': [SECOND_FAILING, ALL_RUN, '--b--ca-(d|)', announced(failed)],
  },
};

function observe(name, inputs, options) {
  if (name === 'inCompletionOrder') return inCompletionOrder(inputs, options);
  return deferFuture(() => FUTURE_COMBINATORS[name](inputs, options));
}

for (const [name, diagrams] of Object.entries(DIAGRAMS)) {
  for (const [limit, createLimit] of Object.entries(limits)) {
    for (const [collection, collect] of Object.entries(collections)) {
      describe(`${name} of ${collection}, two at a time under ${limit},`, () => {
        function expectDiagram([inputs, subscriptions, output, values, thrown = error], subscription?) {
          marbles(({ cold, expectObservable, expectSubscriptions }) => {
            const colds = inputs.map((input) => cold(input, undefined, error));
            const result = observe(name, collect(colds), { concurrency: createLimit() });
            expectObservable(result, subscription).toBe(output, values, thrown);
            colds.forEach((input, index) =>
              expectSubscriptions(input.subscriptions).toBe(subscriptions[index]),
            );
          });
        }

        for (const [behaviour, diagram] of Object.entries(diagrams))
          it(behaviour, () => expectDiagram(diagram));

        it('stops what runs, and starts none that waits, when it is unsubscribed', () => {
          expectDiagram([SUCCEEDING, ['^!', '^!', [], []], ''], '^!');
        });
      });
    }
  }
}
