// Installs the packed package into the projects in spec/toolchains/, and runs the rows of the table there:
// node scripts/test-toolchains.js [--keep] [<part of a row's name>...]
// With --keep, the installed projects are left in place to be looked into.
import { mkdtempSync, readdirSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import pLimit from 'p-limit';
import { rows } from '../spec/toolchains/table.js';
import { scratchFolder, tally } from './files.js';
import { environmentFor } from './toolchains/environment.js';
import { copyProject, install } from './toolchains/project.js';
import { shell } from './toolchains/shell.js';

const { values: options, positionals: nameParts } = parseArgs({
  allowPositionals: true,
  options: { keep: { type: 'boolean', default: false } },
});
const unknown = nameParts.find((part) => !rows.some(({ name }) => name.includes(part)));
if (unknown) {
  console.error(
    `No row's name contains ${unknown}. The rows are:\n${rows.map(({ name }) => name).join('\n')}`,
  );
  process.exit(1);
}
const chosen = rows.filter(
  ({ name }) => nameParts.length === 0 || nameParts.some((part) => name.includes(part)),
);

// Outside the checkout, nothing can resolve to the library's own dependencies.
const root = options.keep
  ? mkdtempSync(join(tmpdir(), 'rx-futures-toolchains-'))
  : scratchFolder('rx-futures-toolchains', tmpdir());
if (options.keep) console.log(`The projects are in ${root}`);

/** Gives a function that does `work` on the first call for each key, and the same promise on later ones. */
function once(work) {
  const results = new Map();
  return (key) => results.get(key) ?? results.set(key, work(key)).get(key);
}

const tarball = once(async () => {
  await shell(`npm pack --pack-destination "${root}"`, { cwd: '.', env: process.env });
  return join(
    root,
    readdirSync(root).find((name) => name.endsWith('.tgz')),
  );
});
const newerNode = once(async () => {
  const cwd = copyProject('newer-node', root);
  await install({ cwd, env: await environmentFor({}, cwd) });
  return join(cwd, `node_modules/node-linux-${process.arch}/bin`);
});
const installed = once(async (project) => {
  const needsNewerNode = rows.every((row) => row.project !== project || row.onNode24);
  const cwd = copyProject(project, root);
  const env = await environmentFor({}, cwd, needsNewerNode && (await newerNode()));
  await install({ cwd, env }, await tarball());
  return cwd;
});

async function passes(row) {
  const started = performance.now();
  let failure;
  try {
    const cwd = await installed(row.project);
    await shell(row.run, { cwd, env: await environmentFor(row, cwd, row.onNode24 && (await newerNode())) });
  } catch (error) {
    failure = error;
  }
  const seconds = Math.round((performance.now() - started) / 1000);
  console.log(`${failure ? 'FAILED' : 'ok    '} ${row.name} (${seconds} s)`);
  if (failure) console.error(failure.message);
  return !failure;
}

await tarball();
// An install often waits for the disk or the network, so one row more than there are cores keeps them busy.
const results = await pLimit(availableParallelism() + 1).map(chosen, passes);
const failed = results.filter((ok) => !ok).length;
tally('toolchains', results.length - failed, failed);
process.exit(failed === 0 ? 0 : 1);
