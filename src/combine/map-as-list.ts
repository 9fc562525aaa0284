import { checkFunction } from '../argument/checks.js';
import { cancelOnAbort, Gathering, type IndexedContext } from '../engine/index.js';
import { futureOf, type ListenableFuture } from '../future/listenable-future.js';
import { listing } from '../future/listing.js';
import type { Resolved } from '../future/task.js';
import { Batch } from './batch.js';
import { checkBatch, type CombineOptions } from './feed.js';

/**
 * Runs `task` for each item, and gives the values in the order of the items. It reads an item only when there is
 * room for it. At the first failure it fails, aborts the tasks that run, and closes the iterator; so does
 * cancelling it.
 *
 * @example
 * ```ts
 * const sizes = await mapAsList(urls, (url, { signal }) => sizeOf(url, signal), { concurrency: 8 });
 * ```
 */
export function mapAsList<T, R>(
  items: Iterable<T> | AsyncIterable<T>,
  task: (item: T, context: IndexedContext) => R,
  options?: CombineOptions,
): ListenableFuture<Resolved<R>[]> {
  checkBatch(items, 'items', options);
  checkFunction(task, 'task');
  const gathering = new Gathering('mapAsList', 'run on', listing());
  cancelOnAbort(gathering.result, options?.signal);
  new Batch(gathering, items, options?.concurrency ?? Infinity, {
    project: task,
    indexOf: () => gathering.reserve(),
    isRunning: () => false,
    nameOf: () => task,
  }).start();
  return futureOf(gathering.result);
}
