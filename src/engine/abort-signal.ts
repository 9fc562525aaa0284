import { cancelTogether } from './cascade.js';

/** All waits on a signal share one listener: hosts add listeners in linear time, and Node warns at eleven. */
const waits = new WeakMap<AbortSignal, Set<() => void>>();

function tellWaits(this: AbortSignal): void {
  cancelTogether(() => waits.get(this)!.forEach((callback) => callback()));
}

/** Calls back when `signal` is aborted, or at once if it is. Call the result, either way, to clean up. */
export function onAbort(signal: AbortSignal, callback: () => void): () => void {
  const callbacks = waits.get(signal) ?? new Set();
  if (signal.aborted) {
    callback();
  } else if (callbacks.add(callback).size === 1) {
    waits.set(signal, callbacks);
    signal.addEventListener('abort', tellWaits);
  }
  return () => {
    if (!callbacks.delete(callback) || callbacks.size > 0) return;
    waits.delete(signal);
    signal.removeEventListener('abort', tellWaits);
  };
}
