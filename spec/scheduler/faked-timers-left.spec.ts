import FakeTimers from '@sinonjs/fake-timers';
import { asyncScheduler } from 'rxjs';
import { chronometerScheduler } from '../../src/index.js';
import { marbles } from '../support/virtual-time.js';

describe('cancelled work leaves no timer', () => {
  it('on a fake clock', () => {
    const fake = FakeTimers.install({ toFake: ['Date', 'setTimeout', 'clearTimeout'] });
    try {
      const action = chronometerScheduler.schedule(fail, 100);
      expect(fake.countTimers()).toBe(1);
      action.unsubscribe();
      expect(fake.countTimers()).toBe(0);
    } finally {
      fake.uninstall();
    }
  });

  it('in a marble spec, whose time would run on to it', () => {
    marbles(({ flush }) => {
      chronometerScheduler.schedule(fail, 100).unsubscribe();
      flush();
      expect(asyncScheduler.now()).toBe(0);
    });
  });
});
