/** The bits of a cell's `_flags`. A constant enum, so that the hot paths compare with literals. */
export const enum Flag {
  Succeeded = 1,
  Failed = 2,
  Cancelled = 4,
  Done = Succeeded | Failed | Cancelled,

  /** It was ended by an order, which travels up. Without this, what it waited for is only let go. */
  Ordered = 1 << 3,
  /** Its work is to stop now: signals are aborted and Observables are unsubscribed from. */
  Interrupted = 1 << 4,
  /** It was ended from outside, before its work gave a result. */
  Stopped = Ordered | Interrupted,
  /** Its listeners have been told. */
  Told = 1 << 5,

  /** It ignores loss of interest. */
  Owned = 1 << 6,
  /** Nothing travels up from it. */
  Shielded = 1 << 7,
  /** Only the library ends it. */
  Uncancellable = 1 << 8,
  /** It stands for a task that was handed on, and belongs to whoever waits for it, whenever it was made. */
  HandedOn = 1 << 9,

  /** Its outcome will be that of another cell, and can no longer be set. */
  Delegated = 1 << 10,
  /** Something happens when it ends, so it is never bypassed. */
  Anchored = 1 << 11,
  /** It is bypassed, and must be woken before anything else about it is read. */
  Dormant = 1 << 12,

  /** Someone has seen its error. */
  Handled = 1 << 13,
  /** An `onError` hears its failure, so the cells that take that over need not report it either. */
  Excused = 1 << 14,
  /** If it is cancelled from above, a task has been cut short. */
  RanTask = 1 << 15,
  /** One of its waiters may be an `await` that has yet to call `then`. */
  Awaited = 1 << 16,

  /** Its value took its signals along to another cell. */
  Passed = 1 << 17,
  /** Its value went to someone who cannot abort its signals, so nobody may. */
  Shared = 1 << 18,

  /** A combinator was decided without it, so a failure that its listeners do not take is suppressed at once. */
  Dismissed = 1 << 19,
  /** Its description is being made. */
  Describing = 1 << 20,
  /** Its signals went to another cell while it was pending, and so do not go with its own value. */
  Pinned = 1 << 21,
  /** It is stopping its source, and does not know yet what will remain of that. */
  Leaving = 1 << 22,
  /** Beside `Ordered`: it was let go without interruption, so what it waited for is let go in the same way. */
  LetGoGently = 1 << 23,
}
