import { untracked } from '@angular/core';
import { Observable } from 'rxjs';

/**
 * `source`, but an `effect` that subscribes to it, leaves it or makes it emit tracks nothing that this sets off.
 * @internal
 */
export function untrackedStream<T>(source: Observable<T>): Observable<T> {
  return new Observable((subscriber) => {
    const subscription = untracked(() =>
      source.subscribe({
        next: (value) => untracked(() => subscriber.next(value)),
        error: (error: unknown) => untracked(() => subscriber.error(error)),
        complete: () => untracked(() => subscriber.complete()),
      }),
    );
    return () => untracked(() => subscription.unsubscribe());
  });
}
