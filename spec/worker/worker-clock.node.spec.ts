import { ChronometerScheduler, waitFor } from '../../src/index.js';
import { workerClock } from '../../src/worker/index.js';

describe('workerClock in Node', () => {
  it("runs on Node's own timers, and warns of nothing", async () => {
    const warn = spyOn(console, 'warn');
    const clock = workerClock();
    expect(await waitFor(5, () => 'ran', { scheduler: new ChronometerScheduler({ clock }) })).toBe('ran');
    clock[Symbol.dispose]();
    expect(warn).not.toHaveBeenCalled();
  });
});
