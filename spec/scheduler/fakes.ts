import FakeTimers from '@sinonjs/fake-timers';
import { TestScheduler } from 'rxjs/testing';

export function sinonTimers(options) {
  // Faking the microtask queue would also stop the test runner.
  const fake = FakeTimers.install(
    options.toFake ? options : { ...options, toNotFake: ['nextTick', 'queueMicrotask'] },
  );
  return {
    tick: (time) => fake.tick(time),
    setDate: (date) => fake.setSystemTime(date),
    remove: () => fake.uninstall(),
  };
}

function jasmineClock(date?) {
  jasmine.clock().install().mockDate(date);
  return {
    tick: (time) => jasmine.clock().tick(time),
    setDate: (date) => jasmine.clock().mockDate(date),
    remove: () => jasmine.clock().uninstall(),
  };
}

export const FAKES = {
  "Jasmine's clock at the present": () => jasmineClock(),
  "Jasmine's clock in 2001": () => jasmineClock(new Date('2001-01-01')),
  "Jasmine's clock in 2101": () => jasmineClock(new Date('2101-01-01')),
  "Sinon's timers at the epoch": () => sinonTimers({}),
  "Sinon's timers at the present": () => sinonTimers({ now: Date.now() }),
  "Sinon's Date and timeouts alone": () => sinonTimers({ toFake: ['Date', 'setTimeout', 'clearTimeout'] }),
};

/** Each runs a synchronous spec under faked time, and gives it the function that moves time on. */
export const RUNNERS = {
  'TestScheduler.run': (spec) => {
    const virtual = new TestScheduler(() => {});
    virtual.run(() =>
      spec((time) => {
        virtual.maxFrames = virtual.frame + time;
        virtual.flush();
        virtual.frame = virtual.maxFrames;
      }),
    );
  },
};
for (const [name, install] of Object.entries(FAKES)) {
  RUNNERS[name] = (spec) => {
    const fake = install();
    try {
      spec(fake.tick);
    } finally {
      fake.remove();
    }
  };
}
