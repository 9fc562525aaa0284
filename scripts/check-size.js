// Measures what a user's bundler takes from the built package: minified and gzipped, without rxjs.
// It fails past a budget. A bundle that has yet to meet its budget is shown as a miss, and may not grow.
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';

/**
 * Sizes are in KiB. Give a bundle that misses its `budget` a `ceiling` just above its size, lower that as it
 * shrinks, and remove it once the budget is met. `inEffect` does the same job in Effect, for comparison.
 */
const bundles = [
  { imports: '{ ChronometerScheduler }', budget: 3 },
  {
    imports: '{ submit, toFuture, fromFuture }',
    budget: 10.3,
    ceiling: 13.4,
    inEffect: ['runPromise', 'promise'],
  },
  {
    imports: '{ submit, ConcurrencyLimiter, allAsList, waitFor }',
    budget: 14.8,
    ceiling: 21.3,
    inEffect: ['runPromise', 'promise', 'all', 'sleep'],
  },
  { imports: '*' },
];

function sizeOf(contents) {
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: '.' },
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    external: ['rxjs'],
    write: false,
  });
  return gzipSync(outputFiles[0].contents, { level: 9 }).length / 1024;
}

const print = (label, size, verdict = '') =>
  console.log(`${label.padEnd(52)}${size.toFixed(2).padStart(6)} KiB${verdict}`);

for (const { imports, budget, ceiling = budget, inEffect } of bundles) {
  const size = sizeOf(`export ${imports} from 'rx-futures';`);
  print(imports, size, budget && `, ${size <= budget ? 'meets' : 'MISSES'} its budget of ${budget} KiB`);
  // Through the namespace of its main entry point, Effect would be more than twice as large.
  if (inEffect)
    print(`  Effect's ${inEffect.join(', ')}`, sizeOf(`export { ${inEffect} } from 'effect/Effect';`));
  if (ceiling && size > ceiling) {
    console.error(`${imports} has grown past ${ceiling} KiB.`);
    process.exitCode = 1;
  }
}
