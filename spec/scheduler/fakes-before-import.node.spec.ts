import { PATIENCE, run } from './run-program.js';

const TESTING = JSON.stringify(new URL('../../src/testing/index.js', import.meta.url).href);

const sinon = (options) => `import FakeTimers from '@sinonjs/fake-timers';
  const install = () => {
    const clock = FakeTimers.install({ now: Date.now(), ${options} });
    return { tick: (time) => clock.tick(time), clear: () => clock.reset(), remove: () => clock.uninstall() };
  };`;
const nodeTest = (options) => `import { mock } from 'node:test';
  process.removeAllListeners('warning');
  const install = () => {
    mock.timers.enable(${options});
    const remove = () => mock.timers.reset();
    return { tick: (time) => mock.timers.tick(time), clear: () => (remove(), install()), remove };
  };`;
const jasmineClock = (call) => `import core from 'jasmine-core';
  const { clock } = core.core(core).getEnv();
  const install = () => {
    clock.install()${call};
    const remove = () => clock.uninstall();
    return { tick: (time) => clock.tick(time), clear: () => (remove(), install()), remove };
  };`;
const WHOLE_SINON = sinon(`toNotFake: ['nextTick', 'queueMicrotask']`);

/** Follows the fake, also once its timers are cleared, and then shows that real time is wholly back. */
const program = `
  const { Chronometer, waitFor } = library;
  const { VirtualClock } = await import(${TESTING});
  const chronometer = new Chronometer().start();
  waitFor(100, () => say('cleared'));
  fake.clear();
  const wait = waitFor(60_000);
  fake.tick(59_999);
  say(wait.state);
  fake.tick(1);
  say(wait.state);
  await new VirtualClock().advanceAsync(10);
  fake.remove();
  daemon.schedule(say, 86_400_000, 'never');
  await waitFor(5, () => say('real'));
  say(Math.floor(chronometer.elapsed('minutes')));`;

describe('a process that loads the library under', () => {
  for (const [name, prelude] of Object.entries({
    "Sinon's timers": WHOLE_SINON,
    "Sinon's timers, with no MessageChannel as in jsdom,": `${WHOLE_SINON} delete globalThis.MessageChannel;`,
    "Sinon's Date and timeouts": sinon(`toFake: ['Date', 'setTimeout', 'clearTimeout']`),
    "Sinon's timeouts alone": sinon(`toFake: ['setTimeout', 'clearTimeout']`),
    "node:test's timers": nodeTest(''),
    "node:test's timeouts alone": nodeTest(`{ apis: ['setTimeout'] }`),
    "Jasmine's clock": jasmineClock('.mockDate()'),
    "Jasmine's clock without its date": jasmineClock(''),
  })) {
    it(
      `${name} follows that fake, and then real time`,
      () => {
        expect(run(program, `${prelude} const fake = install();`)).toEqual({
          status: 0,
          said: ['pending', 'succeeded', 'real', '1'],
          stderr: '',
        });
      },
      2 * PATIENCE,
    );
  }

  for (const [name, prelude] of Object.entries({
    "Sinon's Date alone": sinon(`toFake: ['Date']`),
    "node:test's Date alone": nodeTest(`{ apis: ['Date'] }`),
  })) {
    it(
      `${name} waits in real time, and has the real date once that is gone`,
      () => {
        const program = `const limiter = new library.RateLimiter({ limit: 1, interval: 5 });
          await Promise.all(['first', 'second'].map((word) => limiter.submit(() => say(word))));
          fake.remove();
          daemon.schedule(say, 86_400_000, 'never');
          const before = Date.now();
          say(chronometerScheduler.now() >= before);`;
        expect(run(program, `${prelude} const fake = install();`)).toEqual({
          status: 0,
          said: ['first', 'second', 'true'],
          stderr: '',
        });
      },
      2 * PATIENCE,
    );
  }

  it(
    "a monitor's wrappers takes them for the host's own",
    () => {
      const prelude = `for (const name of ['Date', 'setTimeout']) globalThis[name] = new Proxy(globalThis[name], {});`;
      const program = `daemon.schedule(say, 86_400_000, 'never'); chronometerScheduler.schedule(say, 5, 'real');`;
      expect(run(program, prelude)).toEqual({ status: 0, said: ['real'], stderr: '' });
    },
    2 * PATIENCE,
  );
});
