// Runs the specs in Node. Arguments narrow the run to spec files whose path contains one of them.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';

const filters = process.argv.slice(2);
const sources = ['src', 'spec']
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => join(folder, file)))
  .filter((file) => file.endsWith('.ts') && !file.endsWith('.d.ts'));
const specs = sources
  .filter((file) => file.endsWith('.spec.ts') && !file.endsWith('.browser.spec.ts'))
  .filter((file) => filters.length === 0 || filters.some((filter) => file.includes(filter)));
if (specs.length === 0) throw new Error(`No spec file matches ${filters.join(' or ')}`);

mkdirSync('build', { recursive: true });
const outdir = mkdtempSync('build/node-');
try {
  buildSync({
    entryPoints: sources,
    outdir,
    outbase: '.',
    target: 'es2022',
    sourcemap: 'inline',
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
  });
  const compiled = specs.map((file) => join(outdir, file.replace(/\.ts$/, '.js')));
  const jasmine = ['--expose-gc', '--enable-source-maps', 'node_modules/jasmine/bin/jasmine.js'];
  process.exitCode = spawnSync(process.execPath, [...jasmine, ...compiled], { stdio: 'inherit' }).status ?? 1;
} finally {
  rmSync(outdir, { recursive: true });
}
