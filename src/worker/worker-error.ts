import { show } from '../argument/refuse.js';

/**
 * A task failed through no throw of its own: its worker did not load, crashed or was ended, or a value
 * could not be cloned. The host's error, where it gives one, is the `cause`.
 */
export class WorkerError extends Error {
  /** @internal */ override name = 'WorkerError';
}

/** @internal An error that says what went wrong, and names its cause. */
export function workerError(what: string, cause: unknown): WorkerError {
  return new WorkerError(`${what}: ${show(cause)}`, { cause });
}
