import { abortSignal } from './abort-signal.js';
import { statusOf } from './bypass.js';
import { cancelTogether } from './cascade.js';
import { CancellationError, isCancellation } from './errors.js';
import { reportSuppressed } from './failure-reports.js';
import { Flag } from './flag.js';
import type { ListenableFuture } from './listenable-future.js';
import { settle } from './settle.js';
import { endWork, inheritWork, remainderOf, type Unfinished } from './unfinished-work.js';

type Future = ListenableFuture<unknown>;

/** The result of a cancelled future. All that one cancellation reaches share it. */
export class Cancellation {
  /** Made only when someone asks, since an `Error` costs more than the rest of a cancellation. */
  madeError: CancellationError | undefined;
  /** The errors that need no further report. */
  known: Set<unknown> | undefined = undefined;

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

  /** Reports a failure that came too late, once, unless it is just the work's answer to being stopped. */
  suppress(error: unknown): void {
    this.known ??= new Set(this.reason === undefined ? [] : [this.reason]);
    if (isCancellation(error) || this.known.has(error)) return;
    this.known.add(error);
    reportSuppressed(error);
  }

  suppressAll(errors: readonly unknown[]): void {
    for (const error of errors) this.suppress(error);
  }
}

/** What to stop the remaining work of a finished future with. A failure becomes the reason. */
export function cancellationOf(future: Future): Cancellation {
  // The flag says what the result is.
  if (future._flags & Flag.Cancelled) return future._result as Cancellation;
  if (!(future._flags & Flag.Failed)) return new Cancellation();
  const cancellation = new Cancellation(future._result);
  cancellation.known = new Set([future._result]);
  return cancellation;
}

/** Ends a pending future from outside, and returns whether it was pending. */
function stop(future: Future, flags: number, result: unknown): boolean {
  if (statusOf(future) !== 0 || future._flags & Flag.Uncancellable) return false;
  cancelTogether(() => settle(future, flags, result));
  return true;
}

/** An order to cancel. */
export function cancel(future: Future, interrupts: boolean, cancellation: Cancellation): boolean {
  return stop(future, Flag.Cancelled | (interrupts ? Flag.Stopped : Flag.Ordered), cancellation);
}

/** Fails a future, and stops its work as `cancel` would. Timeouts do this. */
export function failAndInterrupt(future: Future, error: unknown): void {
  stop(future, Flag.Failed | Flag.Stopped, error);
}

/** A loss of interest: cancels a future only if it has no owner and nobody waits for it. */
export function letGo(future: Future, cancellation?: Cancellation): void {
  if (statusOf(future) === 0 && future._waiters === 0 && !(future._flags & Flag.Owned)) {
    stop(future, Flag.Cancelled | Flag.Interrupted, cancellation ?? new Cancellation());
  }
}

/** Does to `source` what was done to `future`, which no longer needs it. */
export function passCancellation(future: Future, source: Future): void {
  const flags = future._flags;
  if (!(flags & Flag.Shielded)) {
    const isOrder = flags & Flag.Ordered || (flags & Flag.Cancelled && !(flags & Flag.Interrupted));
    if (isOrder) cancel(source, (flags & Flag.Interrupted) !== 0, cancellationOf(future));
    else letGo(source, cancellationOf(future));
  }
  inheritWork(future, source);
}

/** Interrupts the work that an earlier `cancel(false)` let run on. */
export function interruptRemainder(future: Future): void {
  const found = new Set<Unfinished | undefined>([remainderOf(future)]);
  for (const work of found) {
    if (Array.isArray(work)) {
      for (const part of work) found.add(remainderOf(part));
    } else if (work && (work._flags & Flag.Stopped) === +Flag.Ordered) {
      work._flags |= Flag.Interrupted;
      abortSignal(work);
      if (work._work?._release(work) === false) endWork(work);
      found.add(remainderOf(work._unfinished));
    }
  }
}
