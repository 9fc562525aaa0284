import { cancel, createCell, reject, resolve } from '../engine/index.js';
import { futureOf, type ListenableFuture } from './listenable-future.js';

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
    const cell = createCell();
    resolve(cell, value);
    future = futureOf(cell);
    if (isShared) shared.set(value, future);
  }
  return future;
}

/** A future that has failed with `error`. It is reported unless someone handles it. */
export function immediateFailedFuture<T = never>(error: unknown): ListenableFuture<T> {
  const cell = createCell();
  reject(cell, error);
  return futureOf(cell);
}

/** A future that has been cancelled. */
export function immediateCancelledFuture<T = never>(): ListenableFuture<T> {
  const cell = createCell();
  cancel(cell);
  return futureOf(cell);
}
