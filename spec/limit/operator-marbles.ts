import { marbles } from '../support/virtual-time.js';

/**
 * Runs a marble diagram of a flattening operator. Each letter of `source` stands for the inner of that name,
 * which is given as its own marbles and when it is subscribed to, if ever.
 */
export function expectDiagram(createOperator, { source, sourceSubscription, inners, output, subscription }) {
  marbles(({ cold, hot, expectObservable, expectSubscriptions }) => {
    const observables = {};
    for (const [name, [values, subscribed = []]] of Object.entries(inners)) {
      observables[name] = cold(values);
      expectSubscriptions(observables[name].subscriptions).toBe(subscribed);
    }
    const names = hot(source);
    expectObservable(names.pipe(createOperator((name) => observables[name])), subscription).toBe(output);
    expectSubscriptions(names.subscriptions).toBe(sourceSubscription);
  });
}
