import type { Observer, Unsubscribable } from 'rxjs';
import { checkObject, checkOptionalFunction } from '../argument/checks.js';
import { callGuarded } from '../runtime/report-error.js';
import { delivering } from './delivery.js';
import { Flag } from './flag.js';
import type { ListenableFuture } from './listenable-future.js';
import { wait, watch } from './listeners.js';
import { takeError, valueOf } from './outcome.js';
import { movedTo } from './submit.js';
import type { Where } from './task.js';

/**
 * Watches `future`. When it is done, `select` runs at once, so that it can take a failure in time, and
 * returns the call to make on `where`, if there is one to make.
 */
export function addWatcher<F extends ListenableFuture<unknown>>(
  future: F,
  select: (future: F) => (() => void) | undefined,
  where: Where | undefined,
): Unsubscribable {
  if (where === undefined) return watch(future, () => select(future)?.());
  const send = movedTo(where, callGuarded);
  let sent: ListenableFuture<void> | undefined;
  const watcher = watch(future, () => {
    const flags = future._flags;
    const call = select(future);
    const taken = (future._flags ^ flags) & Flag.Handled ? [future._result] : [];
    sent = call && delivering(taken, (onStart) => send(() => (onStart(), call())));
  });
  return {
    unsubscribe() {
      watcher.unsubscribe();
      sent?.cancel(false);
    },
  };
}

/** The call that gives a finished future's value or error to the callback for it, if there is one. */
export function selectCallback<T>(
  future: ListenableFuture<T>,
  onValue?: (value: T) => void,
  onError?: (error: unknown) => void,
): (() => void) | undefined {
  if (future._flags & Flag.Succeeded) return onValue?.bind(undefined, valueOf(future));
  return onError?.bind(undefined, takeError(future));
}

export function subscribe<T>(
  future: ListenableFuture<T>,
  observerOrNext: Partial<Observer<T>> | ((value: T) => void) | null | undefined,
): Unsubscribable {
  const observer = typeof observerOrNext === 'function' ? { next: observerOrNext } : (observerOrNext ?? {});
  checkObject(observer, 'observer');
  for (const name of ['next', 'error', 'complete'] as const) checkOptionalFunction(observer[name], name);
  let hasLeft = false;
  const listener = wait(future, () => {
    if (future._flags & Flag.Succeeded) {
      callGuarded(() => observer.next?.(valueOf(future)));
      if (!hasLeft) observer.complete?.();
    } else if (observer.error) {
      observer.error(takeError(future));
    } else if (future._flags & Flag.Failed) {
      // Reported as a listener's error is, which is what RxJS does without an error callback.
      throw takeError(future);
    }
  });
  return {
    unsubscribe() {
      hasLeft = true;
      listener.unsubscribe();
    },
  };
}
