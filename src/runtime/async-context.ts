import { nodeModule } from './node-module.js';
import { currentZone } from './zone.js';

/** The zone and `AsyncLocalStorage` stores of some earlier call. Node's `AsyncResource` fits as it is. */
export interface AsyncContext {
  runInAsyncScope<This, R>(callback: (this: This) => R, self: This): R;
}

const AsyncResource = nodeModule('async_hooks')?.AsyncResource;

/** Remembers the caller's context. Gives `undefined` where the host has no such thing. */
export function captureContext(): AsyncContext | undefined {
  const resource = AsyncResource && new AsyncResource('rx-futures');
  const zone = currentZone();
  if (!zone) return resource;
  return { runInAsyncScope: (callback, self) => zone.run(() => runInContext(resource, callback, self)) };
}

/** Calls `callback` as a method of `self`, in a context that was captured earlier. */
export function runInContext<This, R>(
  context: AsyncContext | undefined,
  callback: (this: This) => R,
  self: This,
): R {
  return context ? context.runInAsyncScope(callback, self) : callback.call(self);
}
