import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';

/** Every path under `folder`, sorted, with forward slashes on every system. */
export function filesUnder(folder) {
  return readdirSync(folder, { recursive: true })
    .map((file) => `${folder}/${file.replaceAll('\\', '/')}`)
    .filter((file) => !file.includes('/node_modules/'))
    .sort();
}

/** A new folder that no other run shares. It is removed when the process exits. */
export function scratchFolder(name, parent = 'build') {
  mkdirSync(parent, { recursive: true });
  const folder = mkdtempSync(`${parent}/${name}-`);
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
