import { spawnSync } from 'node:child_process';

const LIBRARY = JSON.stringify(new URL('../../src/index.js', import.meta.url).href);
export const PATIENCE = 60_000;

/** Runs a program to its natural end. `prelude` runs before the library is loaded. */
export function run(program, prelude = '') {
  const source = `${prelude}
    const library = await import(${LIBRARY});
    const { ChronometerScheduler, chronometerScheduler } = library;
    const daemon = new ChronometerScheduler({ daemon: true });
    const say = (word) => void console.log(word);
    ${program}`;
  const { status, stdout, stderr } = spawnSync(process.execPath, ['--input-type=module', '--eval', source], {
    encoding: 'utf8',
    timeout: PATIENCE,
  });
  return { status, said: stdout.split('\n').filter(Boolean), stderr };
}
