import { checkCount, checkObject, checkOptionalFunction } from '../argument/checks.js';
import { refuse } from '../argument/refuse.js';
import {
  beginEpoch,
  createCell,
  IllegalStateError,
  onAbort,
  reject,
  runTask,
  Undoable,
  whenEnded,
} from '../engine/index.js';
import { futureOf, type ListenableFuture } from '../future/listenable-future.js';
import { applyOptions, checkSubmission } from '../future/submit.js';
import type { Executor, Resolved, SubmitOptions, Task } from '../future/task.js';
import { captureContext, runInContext } from '../runtime/async-context.js';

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
 * Web Lock, held until the work has really ended or its tab is closed.
 *
 * @example
 * ```ts
 * const uploads = new CrossTabLimiter({ name: 'uploads', maxConcurrency: 2 });
 * await uploads.submit(({ signal }) => fetch(url, { method: 'PUT', body, signal }));
 * ```
 */
export class CrossTabLimiter implements Executor {
  /** @internal */ private readonly _options: CrossTabLimiterOptions;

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
  }

  /**
   * Runs `task` once a slot is free, in order of arrival, and never inside this call. A cancelled task
   * leaves the queue at once. If the browser refuses the locks, the future fails with its error.
   */
  submit<R>(task: Task<R>, options?: SubmitOptions): ListenableFuture<Resolved<R>> {
    checkSubmission(task, options);
    const { name, maxConcurrency, onError } = this._options;
    const cell = createCell(
      new Undoable(`queued in CrossTabLimiter "${name}"`, () => waiting.abort(), false, task.name),
    );
    const context = captureContext();
    // Aborted once the task has a slot or is cancelled, which withdraws its other requests.
    const waiting = new AbortController();
    const { signal } = waiting;

    const request = (
      lock: number | 'queue',
      how: LockOptions,
      use: (lock: Lock | null) => unknown,
    ): unknown =>
      signal.aborted ||
      navigator.locks
        .request(`rx-futures:${lock}:${name}`, how, use)
        .catch((error) => signal.aborted || reject(cell, error));

    const run = (): unknown =>
      signal.aborted ||
      new Promise<void>((release) => {
        waiting.abort();
        const epoch = beginEpoch();
        runInContext(context, () => runTask(cell, task), undefined);
        whenEnded(cell, epoch, release);
      });

    // Takes the first slot that is free, and waits for each taken one on the way, in case it frees sooner.
    const seek = (slot: number): unknown =>
      request(slot, { ifAvailable: true }, (lock) => {
        if (lock) return run();
        request(slot, { signal }, run);
        return slot + 1 < maxConcurrency && void seek(slot + 1);
      });

    applyOptions(cell, options, onError);
    // Only the head of the queue seeks a slot. That keeps the order, and costs the others one request each.
    request('queue', { signal }, () => new Promise<void>((leave) => (onAbort(signal, leave), seek(0))));
    return futureOf(cell);
  }
}
