import { callGuarded } from '../runtime/report-error.js';

/** The settings in {@link futureConfig}. */
export interface FutureConfig {
  /**
   * Hears each failure that nobody has waited for, handled or read by the host's next task.
   * Without it, such a failure becomes an unhandled promise rejection.
   */
  onUnobservedFailure?: (error: unknown) => void;
  /**
   * Hears each failure that lost to an earlier outcome or came after its waiters gave up, and each timeout
   * that cut short a task which nobody waits for. Without it, they go to `console.warn`.
   */
  onSuppressedFailure?: (error: unknown) => void;
  /** Records where each future is created, for timeouts, `debugCancellation` and `getRunningStackTrace`. It is slow. */
  captureStacks: boolean;
}

/** Settings for all futures. Assign to its properties. */
export const futureConfig: FutureConfig = {
  onUnobservedFailure: undefined,
  onSuppressedFailure: undefined,
  captureStacks: false,
};

/** Reports a failure that lost to an earlier outcome. */
export function reportSuppressed(error: unknown): void {
  const report = futureConfig.onSuppressedFailure;
  if (report) callGuarded(() => report(error));
  else console.warn('rx-futures: a failure lost to an earlier outcome:', error);
}
