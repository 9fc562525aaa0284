import { Observable } from 'rxjs';
import { checkFunction } from '../argument/checks.js';
import { createCell, runTask } from '../engine/index.js';
import { subscribe } from '../future/callbacks.js';
import type { Resolved, Task } from '../future/task.js';

/**
 * A cold Observable of a task's result: each subscription runs it once, and unsubscribing aborts that run.
 *
 * @example
 * ```ts
 * deferFuture(({ signal }) => load(url, signal)).pipe(retry(3));
 * ```
 */
export function deferFuture<R>(task: Task<R>): Observable<Resolved<R>> {
  checkFunction(task, 'task');
  return new Observable((subscriber) => {
    const cell = createCell();
    subscriber.add(subscribe(cell, subscriber));
    runTask(cell, task);
  });
}
