import { show } from '../argument/refuse.js';

const WAS_CANCELLED = 'The future was cancelled';

/** What a cancelled future rejects with. A task or callback that throws one cancels its future. */
export class CancellationError extends Error {
  /** @internal */ override name = 'CancellationError';
  /** @internal Marks this very class, in every copy of the library. */ static readonly _cancels = true;

  /** @param reason - Why it was cancelled. It becomes the `cause`. */
  constructor(reason?: unknown) {
    const hasReason = reason !== undefined;
    super(`${WAS_CANCELLED}${hasReason ? `: ${show(reason)}` : ''}`, hasReason ? { cause: reason } : {});
  }

  /** @internal The error of another copy of this library is one too. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (Function.prototype[Symbol.hasInstance].call(this, value)) return true;
    // Reading a property is safe on anything but null and undefined, which `?.` covers.
    const error = value as Partial<Error> | null | undefined;
    return (
      this === CancellationError &&
      error?.name === 'CancellationError' &&
      String(error.message).startsWith(WAS_CANCELLED)
    );
  }
}

/** What `get()` and `Peeker.getDone` wrap a failure in. */
export class ExecutionError extends Error {
  /** @internal */ override name = 'ExecutionError';

  /** @param cause - The error, as it was thrown. */
  constructor(cause: unknown) {
    super(`The future failed: ${show(cause)}`, { cause });
  }
}

/** A time limit ran out. Its `name` is `TimeoutError`, like that of `AbortSignal.timeout`'s reason. */
export class FutureTimeoutError extends Error {
  /** @internal */ override name = 'TimeoutError';
}

/** A call that makes no sense in the object's present state, such as reading a pending future's result. */
export class IllegalStateError extends Error {
  /** @internal */ override name = 'IllegalStateError';
}

/** An executor refused a task. */
export class RejectedExecutionError extends Error {
  /** @internal */ override name = 'RejectedExecutionError';
}

/** An executor or operator refused a task because its queue is full. */
export class CapacityReachedError extends RejectedExecutionError {
  /** @internal */ override name = 'CapacityReachedError';
}

/** Whether `error` is a {@link CancellationError}, or the `AbortError` of an aborted host API. */
export function isCancellation(error: unknown): boolean {
  // By name, since a DOMException from another realm is no instance of anything here.
  const name = (error as { name?: unknown } | null | undefined)?.name;
  return error instanceof CancellationError || name === 'CancellationError' || name === 'AbortError';
}
