import { Subscription } from 'rxjs';

/**
 * Whether an unsubscription is on its way to `subscriber`. RxJS tears down the inners of a `mergeMap` or
 * `forkJoin` one by one, and closes their common destination first. This is a hint, not a promise: a
 * `groupBy` outlives its destination.
 */
export function isLeaving(subscriber: Subscription): boolean {
  // The field is protected. If RxJS drops it, the answer is just no.
  for (
    let link: unknown = subscriber;
    link instanceof Subscription;
    link = Reflect.get(link, 'destination')
  ) {
    if (link.closed) return true;
  }
  return false;
}
