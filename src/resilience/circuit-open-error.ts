import { RejectedExecutionError } from '../engine/index.js';

/** A {@link CircuitBreaker} refused a task, because it is open or its one probe is running. */
export class CircuitOpenError extends RejectedExecutionError {
  /** @internal */ override name = 'CircuitOpenError';
}
