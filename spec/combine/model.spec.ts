import fc from 'fast-check';
import { EmptyError, Subject } from 'rxjs';
import { CancellationError, futureConfig, submit } from '../../src/index.js';
import { COMBINATORS } from './combinators.js';

const isSuccess = ({ state }) => state === 'succeeded';
const inListOrder = (ended) => [...ended].sort((a, b) => a.index - b.index);
const outcomeOf = ({ index: _index, ...outcome }) => outcome;
const success = (value) => ({ state: 'succeeded', value });

function allOrNothing(ended, areAllDone) {
  if (!ended.every(isSuccess)) return outcomeOf(ended.at(-1));
  return areAllDone && success(inListOrder(ended).map(({ value }) => value));
}

/** Each gives the result once the inputs that have ended so far decide it, and says if futures run on. */
const MODELS = {
  allAsList: { decide: allOrNothing, futuresRunOn: true },
  whenAllSucceed: { decide: allOrNothing, futuresRunOn: true },
  successfulAsList: { decide: (ended, all) => all && success(inListOrder(ended).map(({ value }) => value)) },
  whenAllComplete: { decide: (ended, all) => all && success(inListOrder(ended).map(outcomeOf)) },
  inCompletionOrder: { decide: (ended, all) => all && success(ended) },
  firstSettled: {
    decide: (ended, all) =>
      ended[0] ? outcomeOf(ended[0]) : all && { state: 'failed', error: jasmine.any(EmptyError) },
  },
  firstSuccessful: {
    decide(ended, all) {
      if (ended.some(isSuccess)) return outcomeOf(ended.at(-1));
      const errors = inListOrder(ended).map(({ error }) => error);
      return all && { state: 'failed', error: jasmine.objectContaining({ errors }) };
    },
  },
};

const KINDS = {
  observable: (work) => work,
  task: (work) => () => work,
  future: (work) => submit(() => work),
  owned: (work) => submit(() => work).keepAlive(),
};

const plans = fc.array(
  fc.record({
    kind: fc.constantFrom(...Object.keys(KINDS)),
    state: fc.constantFrom('succeeded', 'succeeded', 'failed', 'cancelled'),
    turn: fc.nat(9),
  }),
  { maxLength: 6 },
);

/** Ends the inputs turn by turn, and pairs what is seen at each step with what the model expects. */
function play(combine, { decide, futuresRunOn }, plan) {
  const [actual, expected, suppressed, lost, ended] = [[], [], [], [], []];
  futureConfig.onSuppressedFailure = (error) => suppressed.push(error);
  const inputs = plan.map((input, index) => ({ ...input, index, work: new Subject(), isRunning: true }));
  let seen = false;
  let decided = false;
  const result = combine(inputs.map(({ kind, work }) => KINDS[kind](work)));
  result.addCallback({
    onSuccess: (value) => (seen = success(value)),
    onFailure: (error) => (seen = { state: result.state, error }),
  });
  function compare() {
    decided ||= decide([...ended], ended.length === inputs.length);
    for (const input of decided ? inputs : []) {
      input.isRunning &&= input.kind === 'owned' || (input.kind === 'future' && futuresRunOn === true);
    }
    actual.push([seen, inputs.map(({ work }) => work.observed), [...suppressed]]);
    expected.push([decided, inputs.map(({ isRunning }) => isRunning), [...lost]]);
  }
  compare();
  for (const input of [...inputs].sort((a, b) => a.turn - b.turn)) {
    const { index, state, work } = input;
    const error = state === 'failed' ? `error ${index}` : new CancellationError(index);
    if (decided && input.isRunning && state === 'failed') lost.push(error);
    ended.push(state === 'succeeded' ? { index, state, value: index } : { index, state, error });
    input.isRunning = false;
    work.next(index);
    if (state === 'succeeded') work.complete();
    else work.error(error);
    compare();
  }
  return { actual, expected };
}

describe('for any mix of inputs that end in any way and order', () => {
  for (const [name, combine] of Object.entries(COMBINATORS)) {
    it(`${name} decides, stops work and reports failures exactly when its model does`, () => {
      const property = fc.property(plans, (plan) => {
        const { actual, expected } = play(combine, MODELS[name], plan);
        throwUnless(actual).toEqual(expected);
      });
      expect(() => fc.assert(property, { seed: 3, numRuns: 200 })).not.toThrow();
    }, 60_000);
  }
});
