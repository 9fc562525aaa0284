import fc from 'fast-check';
import { concat, concatMap, EMPTY, map, merge, mergeMap, of, Subject, take, tap, throwError } from 'rxjs';
import { mergeMapLimited } from '../../src/index.js';
import { marbles } from '../support/virtual-time.js';
import { orderedOperators } from './every-operator.js';

const ending = fc.oneof({ arbitrary: fc.constant('|'), weight: 12 }, fc.constantFrom('#', ''));
const timeline = (maxLength, end) =>
  fc
    .tuple(fc.array(fc.constantFrom('-', 'x', 'x', '(xx)'), { maxLength }), end)
    .map(([frames, last]) => frames.join('') + last);

/** An inner emits `atOnce` values as it is subscribed to. It then follows its marbles, or ends there and then. */
const innerPlan = (end) =>
  fc.record({
    atOnce: fc.nat(2),
    rest: fc.oneof(
      timeline(6, end),
      end.map((last) => `now${last}`),
    ),
  });

const plans = fc.record({
  limit: fc.constantFrom(1, 2, 3, 5, Infinity),
  atOnce: fc.nat(4),
  source: timeline(10, ending),
  inners: fc.array(innerPlan(ending), { minLength: 1, maxLength: 8 }),
  feedsBackAt: fc.uniqueArray(fc.nat(12), { maxLength: 3 }),
  wanted: fc.oneof(fc.constant(Infinity), fc.integer({ min: 1, max: 20 })),
  unsubscribesAt: fc.oneof(fc.constant(1000), fc.integer({ min: 1, max: 30 })),
});

/** Every call of `project` and every notification, in one order, and when each subscription began and ended. */
function traceOf(plan, createOperator) {
  const [events, colds] = [[], []];
  marbles(({ cold, flush }) => {
    const logged = (diagram) => colds[colds.push(cold(diagram)) - 1];
    const later = logged(plan.source);
    const note = (...event) => void events.push([later.scheduler.frame, ...event]);
    const startingWith = (count, rest) => concat(of(...Array(count).keys()), rest);
    const project = (_, index) => {
      note('project', index);
      const { atOnce, rest } = plan.inners[index % plan.inners.length];
      const tail =
        { 'now|': EMPTY, 'now#': throwError(() => index) }[rest] ?? logged(rest.replace('now', ''));
      return startingWith(atOnce, tail).pipe(map((_, position) => `${index}.${position}`));
    };
    const feedback = new Subject();
    let emitted = 0;
    const source = startingWith(plan.atOnce, later).pipe(tap({ complete: () => feedback.complete() }));
    const subscription = merge(feedback, source)
      .pipe(createOperator(project, plan.limit), take(plan.wanted))
      .subscribe({
        next: (value) => (note('next', value), plan.feedsBackAt.includes(emitted++) && feedback.next(0)),
        error: (error) => note('error', error),
        complete: () => note('complete'),
      });
    later.scheduler.schedule(() => subscription.unsubscribe(), plan.unsubscribesAt);
    flush();
  });
  return { events, subscriptions: colds.map(({ subscriptions }) => subscriptions) };
}

const withIndex = (create) => (project, limit) => create((value, { index }) => project(value, index), limit);

function expectAlways(arbitrary, actual, expected, numRuns) {
  const property = fc.property(arbitrary, (plan) => {
    const [got, wanted] = [actual, expected].map((trace) => JSON.stringify(trace(plan)));
    if (got !== wanted) throw new Error(`Expected\n${wanted}\nbut got\n${got}`);
  });
  fc.assert(property, { seed: 4, numRuns, includeErrorInReport: true });
}

describe('On random streams,', () => {
  it('mergeMapLimited with a number gives the same trace as mergeMap', () => {
    const tracer = (operator) => (plan) => traceOf(plan, operator);
    expect(() =>
      expectAlways(plans, tracer(withIndex(mergeMapLimited)), tracer(mergeMap), 2000),
    ).not.toThrow();
  }, 60_000);

  const completing = fc.record({
    limit: fc.integer({ min: 1, max: 4 }),
    atOnce: fc.nat(4),
    source: timeline(10, fc.constant('|')),
    inners: fc.array(innerPlan(fc.constant('|')), { minLength: 1, maxLength: 8 }),
  });
  const outputOf = (operator) => (plan) =>
    traceOf({ ...plan, feedsBackAt: [], wanted: Infinity, unsubscribesAt: 1000 }, operator)
      .events.filter(([, what]) => what !== 'project')
      .map(([, ...notification]) => notification);

  for (const [kind, create] of Object.entries(orderedOperators)) {
    it(`${kind} emits the same values as concatMap`, () => {
      const inTurn = outputOf((project) => concatMap(project));
      expect(() => expectAlways(completing, outputOf(withIndex(create)), inTurn, 300)).not.toThrow();
    }, 60_000);
  }
});
