// Holds what a user's bundler takes from the built package to a budget: minified and gzipped, without rxjs.
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';

const budgetsInKiB = [
  ['{ ChronometerScheduler }', 2.5],
  ['{ submit, toFuture, fromFuture }', 7],
  ['*', 18],
];

for (const [imports, budget] of budgetsInKiB) {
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
  console.log(
    `${imports.padEnd(34)}${size.toFixed(2)} KiB, ${size <= budget ? 'within' : 'OVER'} ${budget} KiB`,
  );
  if (size > budget) process.exitCode = 1;
}
