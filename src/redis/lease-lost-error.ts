/**
 * A running task's slot could not be renewed, so it may soon be another's. The task's signal is aborted
 * with this error, and its future fails with it.
 */
export class LeaseLostError extends Error {
  /** @internal */ override name = 'LeaseLostError';
}
