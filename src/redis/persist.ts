import type { Subscription } from 'rxjs';
import { after } from './real-time.js';

/** The pause after so many failed commands in a row. */
export function retryDelay(failures: number): number {
  return Math.min(10 * 2 ** failures, 1000);
}

/** The cause to give when the client has neither answered nor failed. */
export function silence(): Error {
  return new Error('Redis did not answer in time');
}

/** Sends an idempotent command until it succeeds. After `patience` ms it rejects with the last error. */
export function persist(send: () => Promise<unknown>, patience: number): Promise<void> {
  return new Promise((resolve, reject) => {
    let lastError: unknown;
    let retry: Subscription | undefined;
    const deadline = after(patience, () => {
      retry?.unsubscribe();
      reject(lastError ?? silence());
    });
    const attempt = (failures: number): unknown =>
      send().then(
        () => {
          deadline.unsubscribe();
          resolve();
        },
        (error) => {
          lastError = error;
          if (!deadline.closed) retry = after(retryDelay(failures), () => attempt(failures + 1));
        },
      );
    attempt(0);
  });
}
