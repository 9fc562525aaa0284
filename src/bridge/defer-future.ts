import { Observable } from 'rxjs';
import { checkFunction } from '../argument/checks.js';
import { PlainFuture } from '../future/listenable-future.js';
import { runTask } from '../future/task-run.js';
import type { Resolved, Task } from '../future/task.js';

/**
 * A cold Observable of a task's result: each subscription runs it once, and unsubscribing aborts that run.
 *
 * @example
 * ```ts
 * deferFuture(({ signal }) => fetch(url, { signal })).pipe(retry(3));
 * ```
 */
export function deferFuture<R>(task: Task<R>): Observable<Resolved<R>> {
  checkFunction(task, 'task');
  return new Observable((subscriber) => {
    const future = new PlainFuture<Resolved<R>>();
    subscriber.add(future.subscribe(subscriber));
    runTask(future, task);
  });
}
