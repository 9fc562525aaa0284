import { currentZone } from './zone.js';

/** The zone and `AsyncLocalStorage` stores of some earlier call. Node's `AsyncResource` fits as it is. */
export interface AsyncContext {
  runInAsyncScope<This, R>(callback: (this: This) => R, self: This): R;
}

interface NodeGlobals {
  process?: { getBuiltinModule?(name: string): { AsyncResource: new (type: string) => AsyncContext } };
}

// Asked for at run time, so that no bundler sees a Node import. Node's globals are not declared.
const AsyncResource = (globalThis as NodeGlobals).process?.getBuiltinModule?.('async_hooks').AsyncResource;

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
