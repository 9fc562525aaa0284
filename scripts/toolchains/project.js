import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { standaloneSpecifiers } from '../entry-points.js';
import { shell } from './shell.js';

/** Copies a project of spec/toolchains/ into `root`, with what all projects share in its folder `scenarios`. */
export function copyProject(name, root) {
  const folder = join(root, name);
  const copy = (from, to) =>
    cpSync(from, to, { recursive: true, filter: (path) => basename(path) !== 'node_modules' });
  copy(`spec/toolchains/${name}`, folder);
  const scenarios = join(folder, 'scenarios');
  copy('spec/toolchains/scenarios', scenarios);
  copy('spec/package/types', join(scenarios, 'types'));
  writeFileSync(join(scenarios, 'specifiers.json'), JSON.stringify(standaloneSpecifiers));
  const imports = standaloneSpecifiers.map(
    (specifier, index) => `export * as entry${index} from '${specifier}';\n`,
  );
  for (const ending of ['cts', 'mts'])
    writeFileSync(join(scenarios, `entry-points.${ending}`), imports.join(''));
  if (name.startsWith('nestjs')) copyExamples('docs/servers.md', join(scenarios, 'nestjs/manual'));
  return folder;
}

/** Installs what the project's lockfile pins, and beside it the tarball, whose peers npm checks as for any user. */
export function install(where, tarball) {
  const command = tarball ? `npm install "${tarball}"` : 'npm ci';
  return shell(`${command} --prefer-offline`, { ...where, minutes: 10 });
}

// A block of CommonJS TypeScript is the file that its first line names.
function copyExamples(page, folder) {
  mkdirSync(folder);
  for (const [, code, name] of readFileSync(page, 'utf8').matchAll(/^```cts\n(\/\/ (\S+)\n[^]*?)^```/gm)) {
    writeFileSync(join(folder, name), code);
  }
}
