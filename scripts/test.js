// Runs the specs: node scripts/test.js [--in=<host>,...] [--coverage] [--seed=<n>] [<path part>...]
// The hosts are node, chromium, firefox, webkit and e2e. Path parts narrow the run to the spec files
// whose path contains one of them. The seed repeats an earlier run's random order.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { specFiles, tally } from './files.js';

const { values: options, positionals: pathParts } = parseArgs({
  allowPositionals: true,
  options: {
    in: { type: 'string', default: 'node,chromium' },
    coverage: { type: 'boolean', default: false },
    seed: { type: 'string' },
  },
});
const hosts = options.in.split(',');

// WebKit has no headless mode, so without a display the whole command runs again on a virtual one.
if (hosts.includes('webkit') && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) {
  const { error, status } = spawnSync('xvfb-run', ['--auto-servernum', ...process.argv], {
    stdio: 'inherit',
  });
  if (error) throw new Error('WebKit needs a display or xvfb-run', { cause: error });
  process.exit(status ?? 1);
}

const chosen = specFiles().filter(
  (file) => pathParts.length === 0 || pathParts.some((part) => file.includes(part.replaceAll('\\', '/'))),
);
const setup = ['spec/support/setup.ts'].filter((file) => existsSync(file));

function runsIn(host) {
  const specs = chosen.filter((file) => file.endsWith('.spec.ts'));
  const without = (files, ending) => files.filter((file) => !file.endsWith(ending));
  if (host === 'node') return [{ host, name: host, setup, specs: without(specs, '.browser.spec.ts') }];
  if (host === 'e2e') {
    return [
      { host, name: host, setup: [], specs: chosen.filter((file) => /^spec\/e2e\/.*\.spec\.js$/.test(file)) },
    ];
  }
  if (!['chromium', 'firefox', 'webkit'].includes(host)) {
    throw new Error(`--in takes node, chromium, firefox, webkit or e2e, but got ${host}`);
  }
  // zone.js patches the page for good, so Angular gets a page without it and a page with it.
  const isAngular = (file) => file.startsWith('spec/angular/');
  const all = without(specs, '.node.spec.ts');
  const zoneless = without(all, '.zone.browser.spec.ts');
  return [
    { host, name: host, setup, specs: zoneless.filter((file) => !isAngular(file)) },
    {
      host,
      name: `${host}, zoneless Angular`,
      setup: ['spec/angular/setup-zoneless.ts', ...setup],
      specs: zoneless.filter(isAngular),
    },
    {
      host,
      name: `${host}, Angular with zone.js`,
      setup: ['spec/angular/setup-zone.ts', ...setup],
      specs: all.filter((file) => isAngular(file) || !zoneless.includes(file)),
    },
  ];
}

async function execute({ host, setup, specs }) {
  const runner = host === 'node' || host === 'e2e' ? './test/run-in-node.js' : './test/run-in-browser.js';
  try {
    const { run } = await import(runner);
    return await run({
      host,
      files: [...setup, ...specs],
      instrumented: options.coverage,
      seed: options.seed,
    });
  } catch (error) {
    console.error(error.message);
    return { ok: false };
  }
}

const runs = hosts.flatMap(runsIn).filter(({ specs }) => specs.length > 0);
if (runs.length === 0) {
  console.error(`No spec file for ${hosts.join(' or ')} matches ${pathParts.join(' or ') || 'spec/'}`);
  process.exit(1);
}

// Exiting in the ordinary way removes the scratch folders.
process.on('SIGINT', () => process.exit(130));
const coverages = [];
let allPassed = true;
for (const run of runs) {
  const { ok, passed = 0, failed: failedSpecs = 0, coverage } = await execute(run);
  // A run can fail outside every spec: it does not compile, it crashes, or an afterAll throws.
  const failed = ok ? failedSpecs : Math.max(failedSpecs, 1);
  tally(run.name, passed, failed);
  if (coverage) coverages.push(coverage);
  allPassed &&= failed === 0;
}
if (options.coverage) (await import('./test/coverage.js')).saveCoverage(coverages);
process.exit(allPassed ? 0 : 1);
