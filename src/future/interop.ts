/* What makes `await` and RxJS take a future for one of their own. */
import { observable } from 'rxjs';
import { type Cell, noticeAwait } from '../engine/index.js';

/** The value of `Symbol.observable` at the last look. `null` stands for no look yet. */
const polyfill = { key: null as symbol | null | undefined };

/** The subclasses that have been searched for a `then` of their own. */
const searched = new WeakSet<object>();

/** Makes `then` a property that tells the engine when it is read. Assigning to it keeps it one. */
export function makeAwaitNoticed(target: object, then: unknown = Reflect.get(target, 'then')): void {
  Object.defineProperty(target, 'then', {
    configurable: true,
    get(this: { _cell?: Cell }) {
      // A prototype has no cell.
      if (this._cell !== undefined) noticeAwait(this._cell);
      return then;
    },
    set(this: object, replacement: unknown) {
      makeAwaitNoticed(this, replacement ?? null);
    },
  });
}

/** Does the same for a `then` that a subclass declares, which hides that property. */
export function noticeOverride(prototype: object): void {
  if (searched.has(prototype)) return;
  searched.add(prototype);
  let owner = prototype;
  // The chain reaches `ListenableFuture`, which has one.
  while (!Object.hasOwn(owner, 'then')) owner = Reflect.getPrototypeOf(owner)!;
  const { writable, configurable } = Reflect.getOwnPropertyDescriptor(owner, 'then')!;
  if (writable && configurable) makeAwaitNoticed(owner);
}

/**
 * Gives `prototype` RxJS's interop method. Each copy of RxJS fixes its key when it loads, so the method goes under
 * every key that one may have: ours, that of no polyfill, and that of a polyfill, whenever it comes.
 */
export function keepObservable(prototype: object): void {
  if (Symbol.observable === polyfill.key) return;
  polyfill.key = Symbol.observable;
  const commonPolyfill = Symbol.for('https://github.com/benlesh/symbol-observable');
  for (const key of [observable, '@@observable', commonPolyfill, polyfill.key ?? observable]) {
    if (!(key in prototype))
      Object.defineProperty(prototype, key, { configurable: true, writable: true, value: itself });
  }
}

function itself(this: unknown): unknown {
  return this;
}
