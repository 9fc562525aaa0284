import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { filesUnder, scratchFolder, specFiles } from '../files.js';
import { transpile } from './transpile.js';

/** Runs spec files in a Node process of their own. End-to-end specs are JavaScript, and run where they lie. */
export async function run({ host, files, instrumented, seed }) {
  const folder = scratchFolder(host);
  const resultFile = `${folder}/result.json`;
  const plan =
    host === 'e2e'
      ? { files, timeout: 60_000 }
      : { files: await compile(files, folder, instrumented), timeout: 5000 };
  writeFileSync(`${folder}/plan.json`, JSON.stringify({ ...plan, seed, resultFile }));
  // The background compiler would hold objects that the memory specs expect to be collected.
  const { status } = spawnSync(
    process.execPath,
    [
      '--expose-gc',
      '--no-concurrent-recompilation',
      '--enable-source-maps',
      'scripts/test/jasmine-process.js',
      `${folder}/plan.json`,
    ],
    { stdio: 'inherit' },
  );
  if (!existsSync(resultFile)) return { ok: false };
  return { ok: status === 0, ...JSON.parse(readFileSync(resultFile, 'utf8')) };
}

// Mirrors the code file by file, so that specs can start its modules as workers and child processes.
async function compile(files, folder, instrumented) {
  const compiledPath = (file) => `${folder}/${file.replace(/\.ts$/, '.js')}`;
  for (const file of [...filesUnder('src'), ...specFiles()].filter((file) =>
    /\.(ts|[cm]?js|json)$/.test(file),
  )) {
    const target = compiledPath(file);
    mkdirSync(dirname(target), { recursive: true });
    if (!file.endsWith('.ts')) {
      copyFileSync(file, target);
      continue;
    }
    try {
      writeFileSync(target, (await transpile(file, { instrumented, sourcemap: 'inline' })).code);
    } catch (error) {
      // The file is left out, so it fails the runs that load it, and no others.
      console.error(error.message);
    }
  }
  return files.map(compiledPath);
}
