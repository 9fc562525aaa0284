import { type ListenableFuture, PlainFuture } from './listenable-future.js';
import { reject, resolve } from './settle.js';

const shared = new Map<unknown, ListenableFuture<unknown>>();

/** A future that has succeeded with no value. */
export function immediateFuture(): ListenableFuture<void>;
/**
 * A future that has succeeded with `value`; a thenable is adopted. There is one shared instance each
 * for `undefined`, `null`, `true` and `false`.
 */
export function immediateFuture<T>(value: T): ListenableFuture<Awaited<T>>;
export function immediateFuture(value?: unknown): ListenableFuture<unknown> {
  const isShared = value === undefined || value === null || typeof value === 'boolean';
  let future = isShared ? shared.get(value) : undefined;
  if (!future) {
    resolve((future = new PlainFuture()), value);
    if (isShared) shared.set(value, future);
  }
  return future;
}

/** A future that has failed with `error`. It is reported unless someone handles it. */
export function immediateFailedFuture<T = never>(error: unknown): ListenableFuture<T> {
  const future = new PlainFuture<T>();
  reject(future, error);
  return future;
}

/** A future that has been cancelled. */
export function immediateCancelledFuture<T = never>(): ListenableFuture<T> {
  const future = new PlainFuture<T>();
  future.cancel();
  return future;
}
