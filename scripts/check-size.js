// Measures what a user's bundler takes from the built package: minified and gzipped, without rxjs.
// It fails past a target. A bundle that has yet to reach its target is shown as a miss, and may not grow.
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';

/** Sizes are in KiB. Lower a `ceiling` when its bundle shrinks, and remove it once the target is met. */
const bundles = [
  { imports: '{ ChronometerScheduler }', target: 2.5 },
  { imports: '{ submit, toFuture, fromFuture }', target: 7, ceiling: 9.2 },
  { imports: '*', target: 18, ceiling: 23.5 },
];

for (const { imports, target, ceiling = target } of bundles) {
  const { outputFiles } = buildSync({
    stdin: { contents: `export ${imports} from 'rx-futures';`, resolveDir: '.' },
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    external: ['rxjs'],
    write: false,
  });
  const size = gzipSync(outputFiles[0].contents, { level: 9 }).length / 1024;
  const verdict = `${size <= target ? 'meets' : 'MISSES'} its target of ${target} KiB`;
  console.log(`${imports.padEnd(34)}${size.toFixed(2)} KiB, ${verdict}`);
  if (size > ceiling) {
    console.error(`${imports} has grown past ${ceiling} KiB.`);
    process.exitCode = 1;
  }
}
