// Bundles two programs for production with the bundler that is named as the argument, and runs them.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { promisify } from 'node:util';

const bundlers = {
  async esbuild(entry, folder) {
    const { build } = await import('esbuild');
    await build({ entryPoints: [entry], outfile: `${folder}/main.js`, bundle: true, minify: true });
  },
  async webpack(entry, folder) {
    const { default: webpack } = await import('webpack');
    const stats = await promisify(webpack)({ mode: 'production', entry, output: { path: folder } });
    assert.ok(!stats.hasErrors() && !stats.hasWarnings(), stats.toString('errors-warnings'));
  },
  async vite(entry, folder) {
    const { build } = await import('vite');
    await build({
      build: { outDir: folder, rolldownOptions: { input: entry, output: { entryFileNames: 'main.js' } } },
    });
  },
};

async function run(program) {
  const folder = resolve('dist', process.argv[2], program);
  await bundlers[process.argv[2]](resolve(`${program}.js`), folder);
  const file = `${folder}/main.js`;
  return {
    code: readFileSync(file, 'utf8'),
    output: execFileSync(process.execPath, [file], { encoding: 'utf8' }),
  };
}

assert.equal((await run('imports')).output, 'one copy\n');

const shaken = await run('scheduler-only');
assert.equal(shaken.output, 'on time\n');
assert.ok(!shaken.code.includes('maxConcurrency'), 'The limiters were not shaken out');
