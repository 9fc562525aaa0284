import type { Unsubscribable } from 'rxjs';
import { cancellationOf, type Cell, watch } from '../engine/index.js';

/**
 * For a callback on whose behalf failures are taken before it runs. If its cell ends and it has never
 * started, they are reported as suppressed.
 *
 * @param link - Makes the callback's cell. The callback calls `onStart` first.
 */
export function delivering(errors: readonly unknown[], link: (onStart: () => void) => Cell): Cell {
  let hasStarted = false;
  let watcher: Unsubscribable | undefined;
  const cell = link(() => {
    hasStarted = true;
    watcher?.unsubscribe();
  });
  const suppressAll = (): void => {
    const cancellation = cancellationOf(cell);
    for (const error of errors) cancellation.suppress(error);
  };
  if (!hasStarted) watcher = watch(cell, suppressAll);
  return cell;
}
