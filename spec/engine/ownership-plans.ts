// Random programs, as plain data. An `OwnershipTrial` runs them.
import fc from 'fast-check';

const time = fc.integer({ min: 1, max: 6 });
const node = (kind, fields) => fc.record({ kind: fc.constant(kind), ...fields }, { noNullPrototype: true });

const { plan } = fc.letrec((tie) => {
  const inner = tie('plan');
  const pair = { first: inner, second: inner };
  const combined = { ...pair, as: fc.constantFrom('futures', 'tasks', 'one task at a time') };
  return {
    plan: fc.oneof(
      { maxDepth: 4, depthSize: 'large', withCrossShrink: true },
      {
        weight: 3,
        arbitrary: node('work', {
          time,
          isStubborn: fc.boolean(),
          fails: fc.constantFrom(false, false, true),
        }),
      },
      node('sequence', pair),
      node('recovery', pair),
      node('race', combined),
      node('list', combined),
      node('timeout', { inner, time }),
      node('shield', { inner }),
      node('keptAlive', { inner }),
      node('limited', { inner, timeout: fc.oneof(fc.constant(Infinity), time) }),
      node('series', { inner, count: fc.integer({ min: 1, max: 2 }) }),
      node('closing', { inner }),
      node('raceWithOutsider', { inner, outsider: fc.constantFrom('promise', 'future', 'shield') }),
      node('listWithOutsider', { inner }),
      node('impatience', { time }),
    ),
  };
});

const job = fc.record(
  {
    plan,
    owner: fc.constantFrom('limiter', 'limiter', 'pipeline', 'executor', 'schedule'),
    startsAt: fc.nat(4),
    ending: fc.constantFrom('none', 'none', 'cancel', 'cancel gently', 'leave'),
    endsAfter: fc.nat(8),
  },
  { noNullPrototype: true },
);

export const programs = fc.record(
  {
    jobs: fc.array(job, { minLength: 1, maxLength: 4 }),
    shutdownAt: fc.integer({ min: 4, max: 16 }),
    shutdownNowAfter: fc.option(fc.nat(4)),
  },
  { noNullPrototype: true },
);
