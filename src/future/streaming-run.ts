import { LenientRun } from './lenient-run.js';
import type { ListenableFuture } from './listenable-future.js';
import { NO_VALUE } from './task-run.js';
import type { TaskContext } from './task.js';

/** What an operator's `project` is called with. */
export interface IndexedContext extends TaskContext {
  /** The value's place in the source, from zero. */
  readonly index: number;
}

/**
 * The run of an operator's `project`. Each value of a returned Observable is passed on as it comes, and
 * the future then succeeds with `NO_VALUE`.
 * @internal
 */
export class StreamingRun extends LenientRun implements IndexedContext {
  constructor(
    future: ListenableFuture<unknown>,
    readonly index: number,
    private readonly _sink: { next(value: unknown): void },
  ) {
    super(future);
  }

  protected override _take(value: unknown): unknown {
    this._sink.next(value);
    return NO_VALUE;
  }
}
