import { refuse } from '../argument/refuse.js';
import { Cancellation, cancellationOf } from './cancellation.js';
import { postpone } from './cascade.js';
import { CancellationError } from './errors.js';
import { ListenableFuture } from './listenable-future.js';
import { runningStackTrace, withLongStack } from './pending-steps.js';
import { derive, mirror } from './steps.js';
import { undoable } from './unfinished-work.js';

/** Safari keeps 100 frames of a stack, and Firefox 128, whatever they are asked for. */
const FULL_STACK = 100;

/** The `cause` of a debugged cancellation: what was still pending when it came. */
export class FutureProcessingStack extends Error {
  /** @internal */ override name = 'FutureProcessingStack';

  /** The reason that was given for the cancellation, if any. */
  readonly reason: unknown;

  /** @param steps - The pending steps, a line each, as `getRunningStackTrace` gives them. */
  constructor(steps: string, reason?: unknown) {
    super(steps ? `Still pending:\n${steps}` : 'Nothing was pending: the cancellation came from upstream');
    this.reason = reason;
    // Where this error was made says nothing. The steps are its stack.
    this.stack = `${this.name}: ${this.message}`;
  }
}

/**
 * A future that mirrors `future`. If it is cancelled, the stack of its `CancellationError` shows who did
 * it, and the `cause` is a {@link FutureProcessingStack}. Turn on `futureConfig.captureStacks` to see
 * where each pending step was created.
 */
export function debugCancellation<T>(future: ListenableFuture<T>): ListenableFuture<T> {
  if (!(future instanceof ListenableFuture)) refuse('future', 'a ListenableFuture', future);
  const debugged = derive<T>(future, mirror('debugCancellation'));
  // Work is released before a cancellation travels up, so the steps above are still pending.
  const explain = (): void => {
    if (!debugged.isCancelled()) return;
    const cancellation = cancellationOf(debugged);
    const error = withLongStack(() => new CancellationError(cancellation.reason));
    const steps = new FutureProcessingStack(runningStackTrace(future), cancellation.reason);
    error.cause = steps;
    // Many consoles and loggers print a stack and no cause.
    const print = (frames: string): unknown => (error.stack = `${frames}\nCaused by ${steps.stack}`);
    const frames = String((cancellation.thrown ?? error).stack).trimEnd();
    print(frames);
    // The canceller may have been cut off. It is near the top again when the outermost call is about to return.
    if (frames.split('\n').length >= FULL_STACK) {
      postpone(() => print(`${frames}\n…\n${withLongStack(() => new Error()).stack}`), undefined, undefined);
    }
    cancellation.madeError ??= error;
    debugged._result = new Cancellation(cancellation.reason, error);
  };
  if (!debugged.isDone()) debugged._work = undoable('debugCancellation', explain);
  return debugged;
}
