import { currentHost, type Host } from '../scheduler/host.js';
import { systemClock } from '../scheduler/system-clock.js';

const clock = /* @__PURE__ */ systemClock();

/** Waits for a turn of the host's real event loop, whatever fake timers are installed, and since when. */
export function hostTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (!currentHost().isFake) {
      clock.setTimer(resolve, 0);
    } else if (typeof MessageChannel === 'function') {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => {
        port1.close();
        resolve();
      };
      port2.postMessage(0);
    } else {
      // Jest's jsdom has no channels, but Sinon's clock keeps the function that it replaced.
      const { clock: sinon } = setTimeout as { clock?: { _setTimeout: Host['setTimeout'] } };
      (sinon?._setTimeout ?? setTimeout)(resolve, 0);
    }
  });
}
