// Plans of random pipelines, as plain data that fast-check can shrink and print.
import fc from 'fast-check';

const rarely = (oneIn) => fc.nat(oneIn - 1).map((roll) => roll === oneIn - 1);

const resource = fc.record({
  closesBy: fc.constantFrom('return', 'promise', 'future'),
  delay: fc.nat(3),
  fails: rarely(6),
});

/** `target` picks one of the steps made so far, or else the result. */
const cancel = fc.record({ target: fc.option(fc.nat(30), { freq: 2 }), interrupts: fc.boolean() });

const work = {
  where: fc.constantFrom('here', 'here', 'here', 'scheduler', 'limiter', 'short queue'),
  opens: fc.array(resource, { maxLength: 2 }),
  opensLast: fc.array(resource, { maxLength: 1 }),
  runsAs: fc.constantFrom('return', 'deaf promise', 'heedful promise', 'Observable', 'future'),
  delay: fc.nat(4),
  ends: fc.constantFrom(...Array(9).fill('value'), 'failure', 'failure', 'cancellation'),
  cancels: fc.oneof({ arbitrary: fc.constant(null), weight: 14 }, cancel),
  cancelsLast: fc.boolean(),
};

function step(depth) {
  const first = fc.record({ kind: fc.constantFrom('submit', 'submit', 'from'), ...work });
  if (depth === 0) return first;
  const inner = step(depth - 1);
  const derived = (kinds, minLength, maxLength) =>
    fc.record({
      kind: fc.constantFrom(...kinds),
      inputs: fc.array(inner, { minLength, maxLength }),
      nested: fc.oneof({ arbitrary: fc.constant(null), weight: 2 }, inner),
      ...work,
    });
  return fc.oneof(
    first,
    derived(['submit'], 0, 0),
    {
      arbitrary: derived(['transform', 'transform', 'catch failure', 'catch cancellation'], 1, 1),
      weight: 6,
    },
    { arbitrary: derived(['whenAllSucceed', 'whenAllComplete'], 1, 3), weight: 3 },
  );
}

export const plans = fc.record({
  last: step(4),
  finish: fc.constantFrom('future', 'value and closer', 'subscription', 'never'),
  cancels: fc.array(fc.tuple(fc.nat(14), cancel), { maxLength: 2 }),
});
