import type { Unsubscribable } from 'rxjs';
import { cancellationOf } from './cancellation.js';
import type { ListenableFuture } from './listenable-future.js';
import { watch } from './listeners.js';

/**
 * For a callback on whose behalf failures are taken before it runs. If its future ends and it has never
 * started, they are reported as suppressed.
 *
 * @param link - Makes the callback's future. The callback calls `onStart` first.
 */
export function delivering<F extends ListenableFuture<unknown>>(
  errors: readonly unknown[],
  link: (onStart: () => void) => F,
): F {
  let hasStarted = false;
  let watcher: Unsubscribable | undefined;
  const future = link(() => {
    hasStarted = true;
    watcher?.unsubscribe();
  });
  if (!hasStarted) watcher = watch(future, () => cancellationOf(future).suppressAll(errors));
  return future;
}
