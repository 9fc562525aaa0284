import { hasMethod } from '../argument/checks.js';
import { refuse } from '../argument/refuse.js';
import { isInput, refuseInput } from '../future/inputs.js';
import type { ListenableFuture } from '../future/listenable-future.js';
import type { FutureInput, ValueOf } from '../future/task.js';
import { allAsList } from './all-as-list.js';
import type { CombineOptions } from './feed.js';
import { isAsyncSource } from './reader.js';

/**
 * As {@link allAsList}, for inputs by name: a future of their values, under the same names.
 *
 * @example
 * ```ts
 * const { user, orders } = await allAsRecord({ user: loadUser(id), orders: http.get<Order[]>('/orders') });
 * ```
 */
export function allAsRecord<I extends { [Name in keyof I]: FutureInput }>(
  inputs: I,
  options?: CombineOptions & { cancelOnFailure?: boolean },
): ListenableFuture<{ -readonly [Name in keyof I]: ValueOf<I[Name]> }>;
export function allAsRecord(
  inputs: Record<PropertyKey, FutureInput>,
  options?: CombineOptions & { cancelOnFailure?: boolean },
): ListenableFuture<unknown> {
  if (
    typeof inputs !== 'object' ||
    inputs === null ||
    isInput(inputs) ||
    hasMethod(inputs, Symbol.iterator) ||
    isAsyncSource(inputs)
  ) {
    refuse('inputs', 'an object with an input under each name', inputs);
  }
  const copy = { ...inputs };
  const entries = Reflect.ownKeys(copy).map((name) => [name, copy[name]] as const);
  for (const [name, input] of entries) if (!isInput(input)) refuseInput(`inputs.${String(name)}`, input);
  const all = allAsList(
    entries.map(([, input]) => input),
    options,
  );
  return all.map((values) => Object.fromEntries(entries.map(([name], index) => [name, values[index]])));
}
