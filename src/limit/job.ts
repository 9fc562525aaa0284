import { runTask } from '../future/task-run.js';
import type { Task } from '../future/task.js';
import { QueuedFuture } from './queued-future.js';
import type { SlotQueue } from './slot-queue.js';

/** The future of a task that was submitted to a limiter. */
export class Job<T> extends QueuedFuture<T> {
  private _hasSlot = false;

  /** @param _owner - What to call the limiter. */
  constructor(
    private readonly _queue: SlotQueue,
    private _task: Task | undefined,
    private readonly _owner: string,
  ) {
    super();
  }

  _admit(): void {
    const task = this._task!;
    this._task = undefined;
    this._hasSlot = true;
    runTask(this, task);
  }

  override _beforeListeners(): void {
    this._task = undefined;
    if (this._lane) this._queue.leave(this);
    else if (this._hasSlot) this._freeSlot(this._queue);
  }

  override _afterListeners(): void {
    this._queue.drain();
  }

  protected override pendingToString(): string {
    return `${this._hasSlot ? (super.pendingToString() ?? 'running') : 'queued'} in ${this._owner}`;
  }
}
