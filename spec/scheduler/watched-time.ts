import { ChronometerScheduler } from '../../src/index.js';
import { VirtualClock } from '../../src/testing/index.js';

/**
 * Virtual time that shows what the scheduler asks of its host: the delay of each timer, how many timers it
 * holds, and the most it ever held. `actualDelay` makes the host's timers inexact.
 */
export function watchedTime(actualDelay = (delay: number) => delay) {
  const clock = new VirtualClock();
  const host = { delays: [] as number[], held: 0, mostHeld: 0, turns: 0 };
  function setTimer(callback: () => void, delay: number) {
    let isHeld = true;
    const release = () => {
      if (isHeld) host.held--;
      isHeld = false;
    };
    host.delays.push(delay);
    host.mostHeld = Math.max(host.mostHeld, ++host.held);
    const cancel = clock.setTimer(() => {
      release();
      host.turns++;
      callback();
    }, actualDelay(delay));
    return () => {
      release();
      cancel();
    };
  }
  const scheduler = new ChronometerScheduler({
    clock: { now: () => clock.now(), monotonic: () => clock.monotonic(), setTimer },
  });
  return { clock, host, scheduler };
}
