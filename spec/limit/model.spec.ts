import fc from 'fast-check';
import { ConcurrencyLimiter, KeyedExecutorLimiter } from '../../src/index.js';
import { LimiterTrial } from './limiter-trial.js';

const limit = fc.integer({ min: 1, max: 3 });
const index = fc.nat(11);
const timeLimit = fc.constantFrom(Infinity, Infinity, Infinity, 1, 2, 5);
const taskPlan = fc.record({
  kind: fc.constantFrom('task', 'task', 'stubborn', 'stubborn', 'synchronous'),
  entrance: index,
  priority: fc.integer({ min: -1, max: 1 }),
  timeout: timeLimit,
  queueTimeout: timeLimit,
});

const command = (weight, name, ...parts) => ({ weight, arbitrary: fc.tuple(fc.constant(name), ...parts) });
const commands = fc.array(
  fc.oneof(
    command(12, 'submit', taskPlan),
    command(4, 'finish', index, fc.boolean()),
    command(2, 'cancel', index, fc.boolean()),
    command(1, 'abort', index),
    command(2, 'advance', limit),
    command(2, 'setPaused', index, fc.boolean()),
    command(2, 'resize', index, limit),
    command(1, 'cancelQueued', index),
  ),
  { maxLength: 80, size: 'max' },
);

function stageOf(size, options) {
  const limiter = new ConcurrencyLimiter({ maxConcurrency: size, ...options });
  return { limiter, limit: size, maxQueueSize: options.maxQueueSize };
}

/** Each gives the routes that a task can take. */
const arrangements = {
  'one limiter': ([size], options) => [[stageOf(size, { ...options, maxQueueSize: 5 })]],

  'a limiter on another'([outerSize, innerSize], options) {
    const inner = stageOf(innerSize, options);
    const outer = stageOf(outerSize, { ...options, maxQueueSize: 5, executor: inner.limiter });
    return [[outer, inner], [outer, inner], [inner]];
  },

  'three keys on a limiter'([perKey, innerSize], options) {
    const inner = stageOf(innerSize + 1, options);
    const sizes = { maxConcurrencyPerKey: perKey, maxQueueSizePerKey: 3 };
    const limiter = new KeyedExecutorLimiter({ ...options, ...sizes, executor: inner.limiter });
    return [...[...'abc'].map((key) => [{ limiter, key, limit: perKey, maxQueueSize: 3 }, inner]), [inner]];
  },
};

describe('Under random submits, cancels, aborts, timeouts, priorities, pauses and resizes,', () => {
  for (const [name, arrange] of Object.entries(arrangements)) {
    it(`work on ${name} keeps to the limits, leaves no slot idle, settles, and leaves nothing`, async () => {
      const property = fc.asyncProperty(fc.tuple(limit, limit), commands, async (sizes, steps) => {
        const trial = new LimiterTrial((options) => arrange(sizes, options));
        for (const [method, ...parameters] of steps) {
          await trial[method](...parameters);
          trial.check();
        }
        await trial.windDown();
      });
      await expectAsync(
        fc.assert(property, { seed: 4, numRuns: 400, includeErrorInReport: true }),
      ).toBeResolved();
    }, 120_000);
  }
});
