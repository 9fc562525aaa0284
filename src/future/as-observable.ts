import { isObservable, Observable } from 'rxjs';
import type { NativeObservable } from './task.js';

/** `value` as an RxJS Observable, if it is one or is the browser's own. Anything else gives `undefined`. */
export function asObservable(value: unknown): Observable<unknown> | undefined {
  // Both kinds have this method, and few other values do.
  if (typeof (value as { subscribe?: unknown } | null | undefined)?.subscribe !== 'function')
    return undefined;
  if (isObservable(value)) return value;
  // Few hosts have it, so it is not declared.
  const Native = (globalThis as { Observable?: new () => NativeObservable<unknown> }).Observable;
  if (typeof Native !== 'function' || !(value instanceof Native)) return undefined;
  return new Observable((subscriber) => {
    const controller = new AbortController();
    subscriber.add(() => controller.abort());
    const observer = {
      next: (next: unknown) => subscriber.next(next),
      error: (error: unknown) => subscriber.error(error),
      complete: () => subscriber.complete(),
    };
    value.subscribe(observer, { signal: controller.signal });
  });
}
