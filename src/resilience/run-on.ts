import { type Cell, namedAfter, runTask } from '../engine/index.js';
import { futureOf } from '../future/listenable-future.js';
import type { SubmitOptions, Task, Where } from '../future/task.js';
import { submitTo } from '../future/where.js';

/**
 * Runs `task` for a cell that is listened to already: now, or on `where`.
 * @param named - The user's function inside `task`.
 * @param options - What an executor is told of the task.
 */
export function runOn(
  where: Where | undefined,
  cell: Cell,
  task: Task,
  named: { readonly name: string },
  options?: SubmitOptions,
): void {
  if (where === undefined) runTask(cell, task, named);
  else runTask(cell, () => futureOf(submitTo(where, namedAfter(named, task), options)), named);
}
