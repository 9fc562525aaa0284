import { ConcurrencyLimiter, KeyedExecutorLimiter, mergeMapByKey, mergeMapLimited } from '../../src/index.js';

const limiterOf = (maxConcurrency) => new ConcurrencyLimiter({ maxConcurrency });
const oneKey = () => 'key';

/** Each makes an operator that runs `project` for at most `limit` values at once, and emits as results come. */
export const unorderedOperators = {
  'mergeMapLimited with a number': (project, limit) => mergeMapLimited(project, limit),
  'mergeMapLimited with a limiter': (project, limit) => mergeMapLimited(project, limiterOf(limit)),
  'mergeMapByKey with a number': (project, limit) => mergeMapByKey(oneKey, project, limit),
  'mergeMapByKey with nested limiters': (project, limit) =>
    mergeMapByKey(
      oneKey,
      project,
      new KeyedExecutorLimiter({ maxConcurrencyPerKey: limit + 1, executor: limiterOf(limit) }),
    ),
};

/** As those, but in the order of the values. */
export const orderedOperators = {
  'mergeMapLimited, ordered': (project, limit) => mergeMapLimited(project, limit, { ordered: true }),
  'mergeMapLimited with a number and a window': (project, limit) =>
    mergeMapLimited(project, limit, { ordered: limit + 1 }),
  'mergeMapLimited with a limiter and a window': (project, limit) =>
    mergeMapLimited(project, limiterOf(limit), { ordered: limit }),
};

export const everyOperator = { ...unorderedOperators, ...orderedOperators };
