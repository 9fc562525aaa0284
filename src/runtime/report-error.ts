import { Observable } from 'rxjs';

/** Reports a user callback's error as RxJS does: to `config.onUnhandledError`, else thrown on a fresh task. */
export function reportError(error: unknown): void {
  new Observable((subscriber) => subscriber.error(error)).subscribe();
}

/** Calls user code whose error must not disturb the caller. */
export function callGuarded(callback: () => void): void {
  try {
    callback();
  } catch (error) {
    reportError(error);
  }
}
