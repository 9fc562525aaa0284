import { Flag } from '../future/flag.js';
import { ListenableFuture } from '../future/listenable-future.js';
import { runTask } from '../future/task-run.js';
import type { Task } from '../future/task.js';
import type { AsyncContext } from '../runtime/async-context.js';
import type { Lane, SlotQueue, Ticket } from './slot-queue.js';

/** The future of a task that was submitted to a limiter. */
export class Job<T> extends ListenableFuture<T> implements Ticket {
  _lane: Lane | undefined = undefined;
  _context: AsyncContext | undefined = undefined;

  constructor(
    private readonly _queue: SlotQueue,
    private _task: Task | undefined,
  ) {
    super();
  }

  _admit(): void {
    const task = this._task!;
    this._task = undefined;
    this._flags |= Flag.Admitted;
    runTask(this, task);
  }

  override _beforeListeners(): void {
    this._task = undefined;
    if (this._lane) this._queue.leave(this);
    else if (this._flags & Flag.Admitted) this._queue.free(this);
  }

  override _afterListeners(): void {
    this._queue.drain();
  }

  protected override pendingToString(): string {
    const state = this._flags & Flag.Admitted ? (super.pendingToString() ?? 'running') : 'queued';
    return `${state} in ${this._queue.label}`;
  }
}
