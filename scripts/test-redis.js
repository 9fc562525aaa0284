// Runs the specs that need redis-server: node scripts/test-redis.js [--coverage] [--seed=<n>] [<path part>...]
// They start their own servers on free loopback ports, and stop them. Coverage is added to what
// `npm test -- --coverage` has recorded.
import { spawnSync } from 'node:child_process';
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { filesUnder } from './files.js';
import { run } from './test/run-in-node.js';

const { values: options, positionals: pathParts } = parseArgs({
  allowPositionals: true,
  options: { coverage: { type: 'boolean', default: false }, seed: { type: 'string' } },
});

const specs = filesUnder('spec/redis')
  .filter((file) => file.endsWith('.redis.ts'))
  .filter((file) => pathParts.length === 0 || pathParts.some((part) => file.includes(part)));
if (specs.length === 0) {
  console.error(`No Redis spec file matches ${pathParts.join(' or ')}`);
  process.exit(1);
}
if (spawnSync('redis-server', ['--version']).status !== 0) {
  console.error('These specs need redis-server 7 or later on the PATH');
  process.exit(1);
}

// Exiting in the ordinary way removes the scratch folder.
process.on('SIGINT', () => process.exit(130));
const files = ['spec/support/setup.ts', ...specs];
const {
  ok,
  passed = 0,
  failed: failedSpecs = 0,
  coverage,
} = await run({ host: 'redis', files, instrumented: options.coverage, seed: options.seed });
// A run can fail outside every spec: it does not compile, it crashes, or an afterAll throws.
const failed = ok ? failedSpecs : Math.max(failedSpecs, 1);
console.log(`redis: ${passed} passed, ${failed} failed\n`);
if (process.env.SPEC_TALLY) appendFileSync(process.env.SPEC_TALLY, `${passed} ${failed}\n`);
if (coverage) {
  const { coverageFile, saveCoverage } = await import('./test/coverage.js');
  saveCoverage([existsSync(coverageFile) ? JSON.parse(readFileSync(coverageFile, 'utf8')) : {}, coverage]);
}
process.exit(failed === 0 ? 0 : 1);
