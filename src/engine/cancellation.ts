import type { Cell } from './cell.js';
import { CancellationError, isCancellation } from './errors.js';
import { Flag } from './flag.js';
import { reportSuppressed } from './future-config.js';

/** How many causes deep a timeout is looked for. Causes may form a circle. */
const DEEPEST_CAUSE = 8;

/** The result of a cancelled cell. All that one cancellation reaches share it. */
export class Cancellation {
  /** Whether it ends work and yet leaves signals alone, because a value still depends on them. */
  sparesSignals = false;
  /** Made only when someone asks, since an `Error` costs more than the rest of a cancellation. */
  private madeError: CancellationError | undefined;
  /** The errors that need no further report. */
  private known: Set<unknown> | undefined = undefined;

  /** @param thrown - The error, if it was throwing one that cancelled. */
  constructor(
    readonly reason?: unknown,
    readonly thrown?: CancellationError,
  ) {
    this.madeError = thrown;
  }

  get error(): CancellationError {
    return (this.madeError ??= new CancellationError(this.reason));
  }

  /** The error of the timeout that caused it, if one did. */
  get timeout(): unknown {
    // Reading a property is safe on anything but null and undefined, which `?.` covers.
    let cause = this.reason as { name?: unknown; cause?: unknown } | null | undefined;
    for (let depth = 0; depth < DEEPEST_CAUSE && isCancellation(cause); depth++)
      cause = cause!.cause as never;
    return cause?.name === 'TimeoutError' ? cause : undefined;
  }

  /** Says that `error` has been delivered, and needs no report. */
  knowing(error: unknown): this {
    (this.known ??= new Set(this.reason === undefined ? [] : [this.reason])).add(error);
    return this;
  }

  /** The same cancellation, with `error` as its error. This one takes that too, unless it has made its own. */
  explainedBy(error: CancellationError): Cancellation {
    this.madeError ??= error;
    return new Cancellation(this.reason, error);
  }

  /** Reports a failure that came too late, once, unless it is just the work's answer to being stopped. */
  suppress(error: unknown): void {
    const isKnown = this.known ? this.known.has(error) : error !== undefined && error === this.reason;
    if (isKnown || isCancellation(error)) return;
    this.knowing(error);
    reportSuppressed(error);
  }
}

/** What to stop the remaining work of a finished cell with. A failure becomes the reason. */
export function cancellationOf(cell: Cell): Cancellation {
  // The flag says what the result is.
  if (cell._flags & Flag.Cancelled) return cell._result as Cancellation;
  return cell._flags & Flag.Failed
    ? new Cancellation(cell._result).knowing(cell._result)
    : new Cancellation();
}

/** Gives a cancelled cell, whose listeners have not been told yet, an error that says more. */
export function explainCancellation(cell: Cell, error: CancellationError): void {
  cell._result = cancellationOf(cell).explainedBy(error);
}
