import { checkCount, checkObject, checkOptionalFunction } from '../argument/checks.js';
import { refuse } from '../argument/refuse.js';
import {
  beginEpoch,
  type Cell,
  createCell,
  IllegalStateError,
  isDone,
  pendingSteps,
  reject,
  runTask,
  Undoable,
  whenEnded,
} from '../engine/index.js';
import { futureOf, type ListenableFuture } from '../future/listenable-future.js';
import { applyOptions, checkSubmission } from '../future/submit.js';
import type { Executor, Resolved, SubmitOptions, Task } from '../future/task.js';
import { captureContext, runInContext } from '../runtime/async-context.js';
import { inspectKey } from '../runtime/inspect-key.js';
import { TabLine } from './tab-line.js';

/** How a {@link CrossTabLimiter} is made. */
export interface CrossTabLimiterOptions {
  /** Limiters of the same name share their slots. */
  name: string;
  /** How many tasks may run at once: a whole number from 1 up, or `Infinity`. Give every tab the same. */
  maxConcurrency: number;
  /** Hears each failure of a task that was submitted without an `onError` of its own. */
  onError?: (error: unknown) => void;
}

/**
 * An executor that runs only so many tasks at once in all the tabs and workers of an origin. Each slot is a
 * Web Lock, held until the work has really ended or its tab is closed. A tab that only waits, and is frozen or
 * shows a dialog, is passed over after two seconds.
 *
 * @example
 * ```ts
 * const uploads = new CrossTabLimiter({ name: 'uploads', maxConcurrency: 2 });
 * await uploads.submit(({ signal }) => fetch(url, { method: 'PUT', body, signal }));
 * ```
 */
export class CrossTabLimiter implements Executor {
  /** @internal */ private readonly _options: CrossTabLimiterOptions;
  /** @internal */ private readonly _line: TabLine;

  /** Throws `IllegalStateError` where there are no Web Locks. */
  constructor(options: CrossTabLimiterOptions) {
    checkObject(options, 'options');
    const { name, maxConcurrency, onError } = (this._options = { ...options });
    if (typeof name !== 'string') refuse('name', 'a string', name);
    checkCount(maxConcurrency, 'maxConcurrency');
    checkOptionalFunction(onError, 'onError');
    if (!globalThis.navigator?.locks) {
      throw new IllegalStateError(
        'CrossTabLimiter needs Web Locks, which need a browser on HTTPS or localhost',
      );
    }
    this._line = new TabLine(name);
  }

  /**
   * Runs `task` once a slot is free, in order of arrival, and never inside this call. A cancelled task
   * leaves the queue at once. If the browser refuses the locks, the future fails with its error.
   */
  submit<R>(task: Task<R>, options?: SubmitOptions): ListenableFuture<Resolved<R>> {
    checkSubmission(task, options);
    const { name, maxConcurrency, onError } = this._options;
    const line = this._line.current();
    const cell: Cell = createCell(
      new Undoable(`queued in CrossTabLimiter "${name}"`, () => line.leave(cell), false, task.name),
    );
    const context = captureContext();
    const start = (release: () => void): void => {
      const epoch = beginEpoch();
      runInContext(context, () => runTask(cell, task), undefined);
      whenEnded(cell, epoch, release, (pending) => this._isHeldUp(pending));
    };
    applyOptions(cell, options, onError);
    if (!isDone(cell)) line.join({ cell, maxConcurrency, start, refuse: (error) => reject(cell, error) });
    return futureOf(cell);
  }

  /** Its name and its limit. What runs and waits is spread over the tabs, so it is not shown. */
  toString(): string {
    return `CrossTabLimiter "${this._options.name}"[at most ${this._options.maxConcurrency} active]`;
  }

  /** @internal */
  [inspectKey](): string {
    return this.toString();
  }

  /** @internal Whether a pending cell cannot end until it gets one of these slots. None must be held for it. */
  private _isHeldUp(pending: Cell): boolean {
    const line = this._line.current();
    return pendingSteps(pending).some((step) => line.has(step));
  }
}
