/** The settings in {@link futureConfig}. */
export interface FutureConfig {
  /**
   * Hears each failure that nobody has waited for, handled or read by the host's next task.
   * Without it, such a failure becomes an unhandled promise rejection.
   */
  onUnobservedFailure?: (error: unknown) => void;
  /** Hears each failure that lost to an earlier outcome. Without it, they go to `console.warn`. */
  onSuppressedFailure?: (error: unknown) => void;
  /** Records where each future is created, for `debugCancellation` and `getRunningStackTrace`. It is slow. */
  captureStacks: boolean;
}

/** Settings for all futures. Assign to its properties. */
export const futureConfig: FutureConfig = {
  onUnobservedFailure: undefined,
  onSuppressedFailure: undefined,
  captureStacks: false,
};
