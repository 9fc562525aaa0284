// Uses the package as a user would: installs it in a folder outside the checkout, and there runs and compiles
// the programs in spec/package/. It installs the packed tarball or, with --git, the last commit by its git URL.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { standaloneSpecifiers as specifiers } from './entry-points.js';
import { scratchFolder } from './files.js';

const npm = process.env.npm_execpath;
if (!npm) throw new Error('Run this with `npm run check:package`');
const project = scratchFolder('rx-futures-user', tmpdir());

function check(what, nodeArguments, cwd = project) {
  const { status, stdout, stderr } = spawnSync(process.execPath, nodeArguments, {
    cwd,
    encoding: 'utf8',
    timeout: 600_000,
  });
  console.log(`${status === 0 ? 'ok    ' : 'FAILED'} ${what}`);
  if (status === 0) return true;
  console.error(stdout + stderr);
  process.exitCode = 1;
  return false;
}

function pack() {
  if (!check('npm pack', [npm, 'pack', '--pack-destination', project], '.')) process.exit();
  const tarball = join(project, readdirSync(project)[0]);
  const tool = (...command) => [npm, 'exec', '--no', '--', ...command];
  check('publint', tool('publint', 'run', tarball, '--strict'), '.');
  check('the types resolve', tool('attw', tarball), '.');
  return tarball;
}

const source = process.argv.includes('--git') ? `git+${pathToFileURL('.')}` : pack();
cpSync('spec/package', project, { recursive: true });
writeFileSync(join(project, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
if (!check(`npm install ${source}`, [npm, 'install', '--prefer-offline', '--no-audit', source]))
  process.exit();
if (existsSync(join(project, 'node_modules/@angular'))) throw new Error('Installing brought Angular with it');

check('a timed action runs by import', ['by-import.js']);
check('import and require give one copy, and both builds export the same', ['one-copy.js', ...specifiers]);
check('every map reaches its source', ['maps.js']);
for (const [build, flags] of Object.entries({
  'ES modules': [],
  CommonJS: ['--no-experimental-require-module'],
})) {
  check(`${build}: a timed action runs by require`, [...flags, 'by-require.cjs']);
  check(`${build}: a worker pool runs by require`, [...flags, 'pool-by-require.cjs']);
  check(`${build}: loading starts nothing, and no name is also one of rxjs`, [
    ...flags,
    'quiet-import.cjs',
    ...specifiers,
  ]);
}

writeFileSync(
  join(project, 'types/entry-points.ts'),
  specifiers.map((specifier) => `import '${specifier}';`).join('\n'),
);
const tsc = resolve('node_modules/typescript/bin/tsc');
check('a strict program compiles for Node', [tsc]);
check('and for a bundler', [tsc, '--module', 'esnext', '--moduleResolution', 'bundler']);
