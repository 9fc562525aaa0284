import { PATIENCE, run } from './run-program.js';

describe('a Node process', () => {
  for (const [behaviour, program, said] of [
    [
      'stays alive for pending work, and then ends',
      `chronometerScheduler.schedule(say, 20, 'later'); chronometerScheduler.schedule(say, 0, 'soon');`,
      ['soon', 'later'],
    ],
    [
      'ends, with no overflow warning, when its work 30 days ahead is cancelled',
      `const action = chronometerScheduler.schedule(say, 30 * 86_400_000, 'never');
       setTimeout(() => action.unsubscribe(), 10);`,
      [],
    ],
    ['ends with work at a delay of Infinity', `chronometerScheduler.schedule(say, Infinity, 'never');`, []],
    ["ends with a daemon's work pending", `daemon.schedule(say, 86_400_000, 'never');`, []],
    ["ends in a daemon's endless zero-delay work", `daemon.schedule(function () { this.schedule(); });`, []],
    [
      "runs a daemon's work while something else keeps it alive",
      `const alive = setTimeout(() => {}, 86_400_000);
       daemon.schedule(function (runs) {
         say(runs);
         if (runs === 3) clearTimeout(alive);
         this.schedule(runs + 1, [0, 0, 5, 86_400_000][runs]);
       }, 0, 1);`,
      ['1', '2', '3'],
    ],
    [
      'hears what an action threw as an uncaught exception, and goes on with other work',
      `process.on('uncaughtException', (error) => say(error.message));
       chronometerScheduler.schedule(() => { chronometerScheduler.schedule(say, 20, 'later'); throw new Error('broken'); });`,
      jasmine.arrayWithExactContents(['broken', 'later']),
    ],
  ]) {
    it(behaviour, () => expect(run(program)).toEqual({ status: 0, said, stderr: '' }), 2 * PATIENCE);
  }

  it(
    'with neither setImmediate nor MessageChannel, as under jsdom, runs zero-delay work and ends',
    () => {
      const prelude = 'delete globalThis.setImmediate; delete globalThis.MessageChannel;';
      expect(run(`chronometerScheduler.schedule(say, 0, 'ran');`, prelude)).toEqual({
        status: 0,
        said: ['ran'],
        stderr: '',
      });
    },
    2 * PATIENCE,
  );

  it(
    'that loads the library under fake timers follows them, and real time once they are gone',
    () => {
      const prelude = `import FakeTimers from '@sinonjs/fake-timers';
      const fake = FakeTimers.install({ toNotFake: ['nextTick', 'queueMicrotask'] });`;
      const program = `chronometerScheduler.schedule(say, 1000, 'virtual');
      fake.tick(999);
      say('not yet');
      fake.tick(1);
      fake.uninstall();
      chronometerScheduler.schedule(say, 5, 'real');`;
      expect(run(program, prelude)).toEqual({ status: 0, said: ['not yet', 'virtual', 'real'], stderr: '' });
    },
    2 * PATIENCE,
  );

  it(
    'that loads the library under fake timers follows TestScheduler.run once they are gone',
    () => {
      const prelude = `import FakeTimers from '@sinonjs/fake-timers';
      import { TestScheduler } from 'rxjs/testing';
      const fake = FakeTimers.install({ toNotFake: ['nextTick', 'queueMicrotask'] });`;
      const program = `fake.uninstall();
      new TestScheduler(() => {}).run(() => void chronometerScheduler.schedule(say, 10, 'virtual'));
      say('after');`;
      expect(run(program, prelude)).toEqual({ status: 0, said: ['virtual', 'after'], stderr: '' });
    },
    2 * PATIENCE,
  );
});
