import { Observable, type Observer, type Subscription } from 'rxjs';

/** Subscribes, and hands over the subscription first, so that even a synchronous source can be stopped. */
export function subscribeHeld<T>(
  source: Observable<T>,
  hold: (subscription: Subscription) => void,
  observer: Observer<T>,
): void {
  new Observable<T>((subscriber) => {
    hold(subscriber);
    return subscriber.closed ? undefined : source.subscribe(subscriber);
  }).subscribe(observer);
}
