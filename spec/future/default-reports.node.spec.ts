import { execFile } from 'node:child_process';

const library = new URL('../../src/index.js', import.meta.url);

/** Runs a program in a process of its own, where nothing collects the reports. */
function run(program) {
  const source = `import { submit, immediateFuture } from '${library}';
    const failing = () => submit(() => { throw new Error('boom'); });
    ${program}`;
  return new Promise((resolve) => {
    execFile(process.execPath, ['--input-type=module', '--eval', source], (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, lines: stdout.split('\n').filter(Boolean), stderr }),
    );
  });
}

const LOG_EVENTS = `for (const event of ['unhandledRejection', 'rejectionHandled', 'uncaughtException']) {
  process.on(event, (error) => console.log(event, error.message ?? ''));
}`;

describe('with no hooks set', () => {
  it('a failure that nobody observes ends a Node process, as an unhandled rejection does', async () => {
    expect(await run('failing();')).toEqual({
      code: 1,
      lines: [],
      stderr: jasmine.stringContaining('Error: boom'),
    });
  }, 60_000);

  for (const [what, program, lines] of [
    [
      'a failure at the end of a chain is one unhandled rejection',
      'failing().map(String).map(String);',
      ['unhandledRejection boom'],
    ],
    [
      'a failure that passes through `then` is one unhandled rejection',
      'failing().then(String);',
      ['unhandledRejection boom'],
    ],
    [
      'a failure that is awaited in the same task is not reported',
      'const f = failing(); await 0; try { await f; } catch {}',
      [],
    ],
    [
      'a failure that is handled late is announced as handled',
      'const f = failing(); setTimeout(() => f.exceptionNow());',
      ['unhandledRejection boom', 'rejectionHandled '],
    ],
    ['a cancellation is not reported', 'submit(() => new Promise(() => {})).map(String).cancel();', []],
    [
      'the error of a listener is thrown on a fresh task',
      `immediateFuture().onSuccess(() => { throw new Error('boom'); }); await 0; console.log('went on');`,
      ['went on', 'uncaughtException boom'],
    ],
  ]) {
    it(
      what,
      async () => {
        expect(await run(`${LOG_EVENTS}\n${program}`)).toEqual({ code: 0, lines, stderr: '' });
      },
      60_000,
    );
  }
});
