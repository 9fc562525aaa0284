// A link that only passes on another future's outcome is cut out of its chain, to save memory. These
// specs hold that to being invisible, by running random programs on futures and on a model that keeps every link.
import fc from 'fast-check';
import { SettableFuture, submit } from '../../src/index.js';
import { outcomeNow } from './fixtures.js';
import { ModelFuture } from './model-future.js';

const REAL = {
  settable: () => new SettableFuture(),
  submit,
  resultOf(future) {
    const { state, value, error } = outcomeNow(future) ?? {};
    return state === 'cancelled' ? error.cause : (value ?? error);
  },
};

const MODEL = {
  settable: ModelFuture.settable,
  submit: ModelFuture.submit,
  resultOf: (future) => future.result,
};

/** Runs a program, and returns all that it saw. A step names futures by how recently they were made. */
function run({ settable, submit, resultOf }, program) {
  const log = [];
  const [futures, sources, handles, contexts] = [[], [], [], []];
  const recent = (list, age) => list.at(-1 - (age % list.length));
  const add = (future) => (futures.push(future), future);
  const addSource = () => (sources.push(add(settable())), sources.at(-1));
  const look = (future) => log.push(['saw', futures.indexOf(future), future.state, resultOf(future)]);
  const returning = (future, context) => (contexts.push(context), future);
  const loop = () => add(addSource().flatMap((_, context) => returning(loop(), context)));

  const steps = {
    source: addSource,
    loop,
    wrap: (future) => add(submit((context) => returning(future, context))),
    flatMap: (future, other) => add(other.flatMap((_, context) => returning(future, context))),
    set: (_, __, age, id) => log.push(recent(sources, age).set(id)),
    fail: (_, __, age, id) => log.push(recent(sources, age).setException(id)),
    cancel: (future, _, age, id) => log.push(future.cancel(true, id)),
    cancelGently: (future, _, age, id) => log.push(future.cancel(false, id)),
    keepAlive: (future) => future.keepAlive(),
    look,
    signal: (_, __, age) => log.push(recent(contexts, age)?.signal.aborted),
    listen: (future, _, age, id) => handles.push(future.addListener(() => log.push(['heard', id]))),
    listenAndLook: (future, other) => handles.push(future.addListener(() => look(other))),
    subscribe(future, _, age, id) {
      handles.push(
        future.subscribe({ next: () => log.push(['next', id]), error: () => log.push(['error', id]) }),
      );
    },
    leave: (_, __, age) => recent(handles, age)?.unsubscribe(),
    letGo: (future) => future.subscribe({ next() {}, error() {} }).unsubscribe(),
  };

  loop();
  for (const [id, [name, age, otherAge]] of program.entries()) {
    steps[name](recent(futures, age), recent(futures, otherAge), age, id);
  }
  futures.forEach(look);
  return [...log, contexts.map((context) => context.signal.aborted)];
}

function expectSameAsModel(weights) {
  const names = Object.entries(weights).flatMap(([name, weight]) => Array(weight).fill(name));
  const age = fc.oneof(fc.constant(0), fc.nat(3), fc.nat(12));
  const programs = fc.array(fc.tuple(fc.constantFrom(...names), age, age), { maxLength: 30, size: 'max' });
  const agrees = (program) => JSON.stringify(run(REAL, program)) === JSON.stringify(run(MODEL, program));
  const { counterexample } = fc.check(fc.property(programs, agrees), { seed: 1, numRuns: 2000 });
  const [program] = counterexample ?? [[]];
  expect(run(REAL, program)).withContext(JSON.stringify(program)).toEqual(run(MODEL, program));
}

describe('a link that was cut out of its chain', () => {
  const growing = { wrap: 6, set: 4, flatMap: 2, source: 1, loop: 1 };
  const ending = { fail: 1, cancel: 1, cancelGently: 1, letGo: 2 };
  const touching = { look: 3, signal: 1, keepAlive: 1, listen: 2, subscribe: 2, leave: 2 };

  for (const [what, weights] of [
    ['only at the end', { ...growing, ...ending }],
    ['at any time', { ...growing, ...ending, ...touching }],
    ['by listeners, while the chain is settling', { ...growing, ...ending, listenAndLook: 5 }],
  ]) {
    it(`acts like any other when it is touched ${what}`, () => expectSameAsModel(weights), 120_000);
  }
});
