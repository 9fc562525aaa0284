import { checkFunction } from '../argument/checks.js';
import { passCancellation } from './cancellation.js';
import { Flag } from './flag.js';
import { immediateFuture } from './immediate-future.js';
import { ListenableFuture, PlainFuture } from './listenable-future.js';
import { stopListening, wait } from './listeners.js';
import { copyOutcome, resolve } from './settle.js';
import { runTask } from './task-run.js';
import type { FutureSource, Task } from './task.js';
import { inheritWork, undoable } from './unfinished-work.js';

/** A task that gives a `T`: directly, or through a future, a promise or an Observable. */
export type TaskOf<T> = Task<T | FutureSource<T> | PromiseLike<FutureSource<T>>>;

/** A task with its future, which runs when someone calls `run()`. Cancelled before that, it never runs. */
export class FutureTask<T> extends ListenableFuture<T> {
  /** @internal Unset while it runs, and once the future is done. */
  private _task: Task | undefined;

  constructor(task: TaskOf<T>) {
    super();
    checkFunction(task, 'task');
    this._task = task;
  }

  /** Runs the task now and settles this future with its result. Does nothing if it is running or done. */
  run(): void {
    const task = this._takeTask();
    if (task) runTask(this, task);
  }

  /**
   * Runs the task and drops its value, so that this future stays pending unless the task fails.
   *
   * @returns A future of whether the task ran, succeeded and can run again. Cancelling it leaves the run alone.
   */
  runAndReset(): ListenableFuture<boolean> {
    const task = this._takeTask();
    if (!task) return immediateFuture(false);
    const wasReset = new PlainFuture<boolean>();
    const run = new PlainFuture();
    const listener = wait(run, () => {
      if (!(run._flags & Flag.Succeeded)) return copyOutcome(this, run);
      inheritWork(this, run);
      this._work = undefined;
      this._task = task;
      resolve(wasReset, true);
    });
    this._work = undoable('runAndReset', () => {
      stopListening(listener, true);
      passCancellation(this, run);
      resolve(wasReset, false);
    });
    runTask(run, task);
    return wasReset;
  }

  /** Says that the task has not been run, or else what it is doing. */
  protected override pendingToString(): string | undefined {
    return this._task ? 'not yet run' : super.pendingToString();
  }

  /** @internal */
  override _beforeListeners(): void {
    this._task = undefined;
    super._beforeListeners();
  }

  /** @internal */
  private _takeTask(): Task | undefined {
    const task = this._isOpen() ? this._task : undefined;
    this._task = undefined;
    return task;
  }
}
