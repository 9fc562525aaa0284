import fc from 'fast-check';
import { ChainTrial } from './chain-trial.js';
import { everyKind } from './every-kind.js';

const limit = fc.integer({ min: 1, max: 4 });
const index = fc.nat(11);
const key = fc.constantFrom('a', 'a', 'b');
const priority = fc.integer({ min: -1, max: 1 });
const time = fc.constantFrom(10, 50, 100, 130);
const timeLimit = fc.constantFrom(Infinity, Infinity, Infinity, Infinity, 40, 200);

const command = (weight, name, ...parts) => ({ weight, arbitrary: fc.tuple(fc.constant(name), ...parts) });
const steering = [
  command(3, 'pause', index, key, fc.option(time, { nil: undefined })),
  command(2, 'resume', index),
  command(2, 'resize', index, limit),
  command(2, 'setPriority', index, priority),
  command(2, 'cancel', index),
  command(1, 'cancelQueued', index),
];
const sometimesSteering = fc.oneof({ weight: 3, arbitrary: fc.constant(undefined) }, fc.oneof(...steering));
const taskPlan = fc.record({
  entrance: fc.constantFrom(0, 0, 0, 1, 2),
  key,
  priority,
  weight: fc.constantFrom(1, 1, 1, 2, 4),
  length: fc.constantFrom(0, 30, 100, 170),
  timeout: timeLimit,
  queueTimeout: timeLimit,
  atStart: sometimesSteering,
  atEnd: sometimesSteering,
});
const commands = fc.array(
  fc.oneof(command(20, 'submit', taskPlan), command(6, 'advance', time), ...steering),
  {
    maxLength: 60,
    size: 'max',
  },
);

const kinds = Object.keys(everyKind);
const longer = (chains) => chains.flatMap((chain) => kinds.map((kind) => [...chain, kind]));
const ones = longer([[]]);

describe('Under random weights, pauses, resizes, priorities and cancels, also from tasks and listeners,', () => {
  for (const [seed, chain] of [...ones, ...longer(ones), ...longer(longer(ones))].entries()) {
    it(`${chain.join(' on ')} keeps every limit and pause, starves no task, and leaves nothing`, () => {
      const property = fc.property(fc.tuple(...chain.map(() => limit)), commands, (limits, steps) => {
        const trial = new ChainTrial(chain.map((kind, link) => ({ kind, limit: limits[link] })));
        for (const step of steps) {
          trial.give(step);
          trial.check();
        }
        trial.windDown();
      });
      expect(() => fc.assert(property, { seed, numRuns: 30, includeErrorInReport: true })).not.toThrow();
    }, 120_000);
  }
});
