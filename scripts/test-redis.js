// Runs the specs that need redis-server: node scripts/test-redis.js [--seed=<n>] [<path part>...]
// They start their own servers on free loopback ports, and stop them.
import { spawnSync } from 'node:child_process';
import { appendFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { filesUnder } from './files.js';
import { run } from './test/run-in-node.js';

const { values: options, positionals: pathParts } = parseArgs({
  allowPositionals: true,
  options: { seed: { type: 'string' } },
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
const { ok, passed = 0, failed: failedSpecs = 0 } = await run({ host: 'redis', files, seed: options.seed });
// A run can fail outside every spec: it does not compile, it crashes, or an afterAll throws.
const failed = ok ? failedSpecs : Math.max(failedSpecs, 1);
console.log(`redis: ${passed} passed, ${failed} failed\n`);
if (process.env.SPEC_TALLY) appendFileSync(process.env.SPEC_TALLY, `${passed} ${failed}\n`);
process.exit(failed === 0 ? 0 : 1);
