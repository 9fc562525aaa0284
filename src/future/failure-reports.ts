import { callGuarded } from '../runtime/report-error.js';
import { Flag } from './flag.js';
import { futureConfig } from './future-config.js';
import type { ListenableFuture } from './listenable-future.js';

type Future = ListenableFuture<unknown>;

/** For each failure whose report is under way, the function that takes the report back. */
const retractions = new WeakMap<Future, () => void>();

/** Starts the report of a failure that no listener took. Handling it soon after takes the report back. */
export function reportUnlessHandled(future: Future): void {
  if (future._flags & (Flag.Handled | Flag.Excused)) return;
  future._flags |= Flag.HasReport;
  const error = future._result;
  const report = futureConfig.onUnobservedFailure;
  if (report) {
    const timer = setTimeout(() => report(error));
    retractions.set(future, () => clearTimeout(timer));
  } else {
    // The host reports it, exactly when and how it reports any other rejection.
    const rejection = Promise.reject(error);
    retractions.set(future, () => void rejection.catch(() => {}));
  }
}

export function markHandled(future: Future): void {
  if ((future._flags & (Flag.HasReport | Flag.Handled)) === +Flag.HasReport) retractions.get(future)!();
  future._flags |= Flag.Handled;
}

/** Reports a failure that lost to an earlier outcome. */
export function reportSuppressed(error: unknown): void {
  const report = futureConfig.onSuppressedFailure;
  if (report) callGuarded(() => report(error));
  else console.warn('rx-futures: a failure lost to an earlier outcome:', error);
}
