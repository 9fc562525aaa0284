import { PendingTasks } from '@angular/core';
import type { ListenableFuture } from '../index.js';
import {
  checkFuture,
  type InjectorOptions,
  injectorOf,
  isDestroyed,
  onDestroyWhilePending,
} from './lifetime.js';

/**
 * Keeps the application unstable until `future` is done, so that server rendering and `whenStable()` wait
 * for it, and returns `future`. It stops when the calling component, directive or service is destroyed.
 *
 * It only watches: it does not keep the future going, cancel it, or handle its failure. Throws if there is
 * neither an injection context nor an `injector`.
 *
 * @example
 * ```ts
 * readonly user = futureSignal(trackPending(inject(Users).load()));
 * ```
 */
export function trackPending<F extends ListenableFuture<unknown>>(future: F, options?: InjectorOptions): F {
  checkFuture(future);
  const injector = injectorOf(options, trackPending);
  if (future.isDone() || isDestroyed(injector)) return future;
  const removeTask = injector.get(PendingTasks).add();
  const listener = future.addListener(removeTask);
  onDestroyWhilePending(future, injector, () => {
    listener.unsubscribe();
    removeTask();
  });
  return future;
}
