import { show } from '../argument/refuse.js';
import { disposeKey } from '../runtime/dispose-keys.js';
import { runOutside } from '../runtime/zone.js';
import type { Clock } from '../scheduler/clock.js';
import { runOnRealTime } from '../scheduler/faked-time.js';
import { systemClock } from '../scheduler/system-clock.js';

/** Given `[id, delay]` it sets a timer that answers with the id. Given `[id]` it clears that timer. */
const TIMER_SCRIPT = `
const timers = new Map();
onmessage = ({ data: [id, delay] }) => {
  clearTimeout(timers.get(id));
  if (delay) timers.set(id, setTimeout(() => postMessage(id), delay));
  else timers.delete(id);
};`;

/**
 * A clock that ticks from a worker, which a hidden tab does not throttle. A frozen page stops it all the same.
 * Disposing of it terminates the worker, and its timers go on as the page's.
 *
 * Where a page may not start the worker, it uses the page's timers and warns once. Node throttles nothing, so
 * there it uses Node's timers in silence.
 *
 * @example
 * ```ts
 * const scheduler = new ChronometerScheduler({ clock: workerClock() });
 * ```
 */
export function workerClock(): Clock & Disposable {
  const page = systemClock();
  const timers = new Map<number, () => void>();
  let lastId = 0;
  let worker: Worker | undefined;
  let url: string | undefined;

  function stop(): void {
    worker?.terminate();
    if (url) URL.revokeObjectURL(url);
    worker = url = undefined;
  }

  function fallBack(why: string): void {
    stop();
    console.warn(
      `rx-futures: workerClock could not start its worker (${why}), so it uses the page's timers.`,
    );
  }

  function start(): void {
    url = URL.createObjectURL(new Blob([TIMER_SCRIPT], { type: 'text/javascript' }));
    worker = new Worker(url);
    worker.onmessage = ({ data: id }: MessageEvent<number>) => runOnRealTime(() => timers.get(id)?.());
    worker.onerror = (event) => {
      event.preventDefault();
      if (worker) fallBack('a content security policy must allow "worker-src blob:"');
    };
  }

  // Each timer is set in the page too, and the first to fire counts. So none is late while the worker loads,
  // and none is lost if it fails to.
  function setTimer(callback: () => void, delay: number): () => void {
    if (!worker || !(delay > 0)) return page.setTimer(callback, delay);
    const id = ++lastId;
    const cancel = (): void => {
      cancelInPage();
      if (timers.delete(id)) worker?.postMessage([id]);
    };
    const fire = (): void => {
      cancel();
      callback();
    };
    const cancelInPage = page.setTimer(fire, delay);
    timers.set(id, fire);
    worker.postMessage([id, Math.ceil(delay)]);
    return cancel;
  }

  try {
    // As with the page's clock, the timers are shared, so they belong to no zone but the root.
    if ('Worker' in globalThis || 'document' in globalThis) runOutside(() => true, start);
  } catch (error) {
    fallBack(show(error));
  }
  const clock = { ...page, setTimer, [disposeKey]: stop };
  // `disposeKey` is `Symbol.dispose` wherever that exists.
  return clock as typeof clock & Disposable;
}
