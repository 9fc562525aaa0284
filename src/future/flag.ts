/** The bits of a future's `_flags`. A constant enum, so that the hot paths compare with literals. */
export const enum Flag {
  Succeeded = 1,
  Failed = 2,
  Cancelled = 4,
  Done = Succeeded | Failed | Cancelled,

  /** It was ended by an order, which travels up. Without this, what it waited for is only let go. */
  Ordered = 1 << 3,
  /** Its work is to stop now: the signal is aborted and Observables are unsubscribed from. */
  Interrupted = 1 << 4,
  /** It was ended from outside, before its work gave a result. */
  Stopped = Ordered | Interrupted,

  /** It ignores loss of interest. */
  Owned = 1 << 5,
  /** Nothing travels up from it. */
  Shielded = 1 << 6,
  /** Its outcome will be that of another future or a promise, and can no longer be set. */
  Delegated = 1 << 7,
  /** It does nothing of its own on settling, so once it is delegated it may be bypassed. */
  Bypassable = 1 << 8,
  /** It is bypassed, and must be woken before anything else about it is read. */
  Dormant = 1 << 9,
  /** Only the library ends it. */
  Uncancellable = 1 << 10,

  /** Someone has seen its failure. */
  Handled = 1 << 11,
  /** An `onError` hears its failure, so the futures that take that over need not report it either. */
  Excused = 1 << 12,
  /** A combinator started its task. */
  Gathered = 1 << 13,
  /** A combinator no longer needs it, and watches only for a failure to report. */
  Dismissed = 1 << 14,
  /** A limiter has given it a slot. */
  Admitted = 1 << 15,
  /** Its `pendingToString` is running. */
  Describing = 1 << 16,
  /** Its setters throw where they would return false. */
  ThrowsIfComplete = 1 << 17,
  /** Its result has been cleared, and it acts as a failure. */
  Cleared = 1 << 18,
  /** It had succeeded when it was cleared. */
  HadValue = 1 << 19,

  // What few futures need is kept in a WeakMap. These bits spare all others the look-up.
  HasSignal = 1 << 20,
  HasReport = 1 << 21,
  HasEndWatchers = 1 << 22,
}
