import { runOutside } from '../runtime/zone.js';
import type { Clock } from './clock.js';
import { runOnRealTime } from './faked-time.js';
import { currentHost } from './host.js';

/**
 * Whether timers belong to the request that set them, as on workerd. There a timer is dropped when its request
 * ends, and may not touch another request's I/O, so no timer or channel can be shared.
 */
export function hasTimersPerRequest(): boolean {
  return globalThis.navigator?.userAgent === 'Cloudflare-Workers';
}

/** The host's own time and timers. A daemon's timers do not keep Node alive. */
export function systemClock(daemon?: boolean): Clock {
  let channel: MessageChannel | undefined;
  /** One entry for each message on its way. */
  const posted: { callback?: () => void }[] = [];

  /** Browsers hold nested timeouts back by 4 ms, and messages not at all. */
  function post(callback: () => void): () => void {
    if (!channel) {
      channel = new MessageChannel();
      channel.port1.onmessage = () => posted.shift()!.callback?.();
    }
    const entry: { callback?: () => void } = { callback };
    posted.push(entry);
    channel.port2.postMessage(0);
    return () => (entry.callback = undefined);
  }

  function setHostTimer(callback: () => void, delay: number): () => void {
    const { setTimeout, clearTimeout, setImmediate, clearImmediate } = currentHost();
    if (delay === 0 && !setImmediate && typeof MessageChannel === 'function' && !hasTimersPerRequest()) {
      return post(callback);
    }
    // An unreferenced immediate does not wake Node's event loop, so a daemon takes a timeout.
    if (delay === 0 && setImmediate && !daemon) {
      const immediate = setImmediate(callback);
      return () => clearImmediate!(immediate);
    }
    const timeout = setTimeout(callback, Math.ceil(delay));
    if (daemon) timeout.unref?.();
    return () => clearTimeout(timeout);
  }

  return {
    now: () => currentHost().Date.now(),
    monotonic: () => currentHost().monotonic(),
    // The timer is shared, so it belongs to no zone but the root: it never holds up Angular's stability.
    setTimer: (callback, delay) =>
      runOutside(
        () => true,
        () => setHostTimer(() => runOnRealTime(callback), delay),
      ),
  };
}
