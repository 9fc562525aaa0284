import { checkOptionalBoolean, checkOptions } from '../argument/checks.js';
import { IllegalStateError, replaceResult, setOwned, signalOf, takeError } from '../engine/index.js';
import { ListenableFuture } from './listenable-future.js';

/**
 * A future that its owner completes. It ignores loss of interest, and obeys only `cancel()`.
 *
 * @example
 * ```ts
 * const ready = new SettableFuture<Config>();
 * socket.once('config', (config) => ready.set(config));
 * ```
 */
export class SettableFuture<T> extends ListenableFuture<T> {
  // Few have these, so the others are spared their room.
  /** @internal */ declare private _throwsIfComplete?: true;
  /** @internal Where it stood when its result was cleared. */ declare private _clearedState?:
    'succeeded' | 'failed';

  /** @param options - With `throwIfAlreadyComplete`, a setter throws `IllegalStateError` where it would return false. */
  constructor(options?: { throwIfAlreadyComplete?: boolean }) {
    super();
    checkOptions(options);
    checkOptionalBoolean(options?.throwIfAlreadyComplete, 'throwIfAlreadyComplete');
    if (options?.throwIfAlreadyComplete) this._throwsIfComplete = true;
    setOwned(this._cell, true);
  }

  /** Aborted once the future is cancelled with interruption. Give it to the work that will set the future. */
  get signal(): AbortSignal {
    return signalOf(this._cell);
  }

  /** Where the future stands. Clearing the result does not change it. */
  override get state(): 'pending' | 'succeeded' | 'failed' | 'cancelled' {
    return this._clearedState ?? super.state;
  }

  /** Succeeds with `value`, or adopts it if it is a thenable. Returns false if the outcome was decided already. */
  override set(value: T | PromiseLike<T>): boolean {
    return super.set(value) || this._refuseSetting();
  }

  /** Fails with `error`; a `CancellationError` cancels. Returns false if the outcome was decided already. */
  override setException(error: unknown): boolean {
    return super.setException(error) || this._refuseSetting();
  }

  /**
   * Ends as `future` does, and cannot be set otherwise from now on. Cancelling this one, later or earlier,
   * cancels `future`. Returns false if the outcome was decided already.
   */
  override setFuture(future: PromiseLike<T>): boolean {
    return super.setFuture(future);
  }

  /** The value. Throws `IllegalStateError` unless the future has succeeded and still has it. */
  override resultNow(): T {
    if (this._clearedState) throw takeError(this._cell);
    return super.resultNow();
  }

  /** The error. Throws `IllegalStateError` unless the future has failed and still has it. */
  override exceptionNow(): unknown {
    if (this._clearedState) throw takeError(this._cell);
    return super.exceptionNow();
  }

  /**
   * Frees the value or error of a finished future. Whoever reads or waits for it later gets an
   * `IllegalStateError`, and so does a call of this while it is pending.
   */
  clearResult(): void {
    const { state } = this;
    if (state === 'pending') throw new IllegalStateError('The future has no result to clear: it is pending');
    if (state === 'cancelled') return;
    this._clearedState = state;
    replaceResult(this._cell, new IllegalStateError('The result of the future has been cleared'));
  }

  /** @internal */
  private _refuseSetting(): false {
    if (this._throwsIfComplete) throw new IllegalStateError('The outcome of the future is decided already');
    return false;
  }
}
