import {
  allAsList,
  SettableFuture,
  successfulAsList,
  whenAllComplete,
  whenAllSucceed,
} from '../../src/index.js';

class A extends Error {}
class B extends Error {}

function text(value) {
  if (value === undefined) return '_';
  return Array.isArray(value) ? `[${value.map(text)}]` : value;
}

function throwB() {
  throw new B();
}

/** Each takes the futures that the step names. */
const MAKERS = {
  source: () => new SettableFuture(),
  map: ([input]) => input.map((value) => `m(${text(value)})`),
  mapThrows: ([input]) => input.map(throwB),
  flatMap: ([input, next]) => input.flatMap(() => next),
  recover: ([input]) => input.recover(A, () => 'r'),
  recoverWith: ([input, next]) => input.recoverWith(A, () => next),
  shield: ([input]) => input.nonCancellationPropagating(),
  allAsList,
  successfulAsList,
  whenAllSucceed: (inputs) => whenAllSucceed(inputs).call(() => 'c'),
  whenAllComplete: (inputs) => whenAllComplete(inputs).call(() => 'c'),
};

const ACTIONS = {
  set: (futures, id) => futures[id].set(`v${id}`),
  fail: (futures, id, errorName) => futures[id].setException(new { A, B }[errorName]()),
  setFuture: (futures, id, otherId) => futures[id].setFuture(futures[otherId]),
  cancel: (futures, id, interrupts) => futures[id].cancel(interrupts),
};

function stateOf(future) {
  if (future.state === 'succeeded') return `=${text(future.resultNow())}`;
  if (future.state === 'failed') return `!${future.exceptionNow().constructor.name}`;
  return future.signal?.aborted ? 'interrupted' : future.state;
}

/**
 * Runs operations and writes down what they do, in the recorder's format. Futures are looked at only
 * after the steps for which `looksAfter` says yes.
 */
export function record(operations, looksAfter = (_index) => true) {
  const futures = [];
  const lastSeen = [];
  return operations.map((operation, index) => {
    const [name, ...parameters] = operation;
    const step = { do: operation };
    if (name in ACTIONS) step.returns = ACTIONS[name](futures, ...parameters);
    else futures.push(MAKERS[name](parameters.map((id) => futures[id])));
    if (!looksAfter(index)) return step;
    for (const [id, state] of futures.map(stateOf).entries()) {
      if (state !== (lastSeen[id] ?? 'pending')) step.then = { ...step.then, [id]: state };
      lastSeen[id] = state;
    }
    return step;
  });
}
