import { checkOptions, checkSignal, hasMethod } from '../argument/checks.js';
import { refuse } from '../argument/refuse.js';
import { cancelOnAbort } from '../future/abort-signal.js';
import { type Gathering, isInput, refuseInput } from '../future/gathering.js';
import type { ListenableFuture } from '../future/listenable-future.js';
import { isThenable } from '../future/task-run.js';
import type { Executor, FutureInput, ValueOf } from '../future/task.js';
import { checkLimit } from '../limit/merge-map-limited.js';
import { feedLimited } from './feed-limited.js';

/** What a combinator takes: futures, promises, Observables and tasks, in any iterable. Tuples keep their types. */
export type Inputs = readonly FutureInput[] | [] | Iterable<FutureInput> | AsyncIterable<FutureInput>;

/** The value of any one of the inputs. */
export type AnyValueOf<I extends Inputs> = I extends Iterable<infer Input> | AsyncIterable<infer Input>
  ? ValueOf<Input>
  : never;

/** The values of the inputs, in order. Each may also be `Missing`. */
export type ValuesOf<I extends Inputs, Missing = never> = I extends readonly unknown[]
  ? { -readonly [K in keyof I]: ValueOf<I[K]> | Missing }
  : (AnyValueOf<I> | Missing)[];

/** What every combinator takes. */
export interface CombineOptions {
  /**
   * How many of the tasks and Observables may run at once, or an executor to run them under. A lazy or
   * async iterable is then read only as slots come free.
   */
  concurrency?: number | Executor;
  /** Aborting it cancels the result, with the signal's reason. */
  signal?: AbortSignal;
}

/**
 * Checks a combinator's arguments, and returns the function that starts its inputs.
 * @param isReused - Whether that function may be called more than once.
 * @internal
 */
export function prepareFeed(
  inputs: Inputs,
  options: CombineOptions | undefined,
  isReused = false,
): <T>(gathering: Gathering<T>) => ListenableFuture<T> {
  checkOptions(options);
  const { concurrency, signal } = options ?? {};
  checkSignal(signal);
  if (concurrency !== undefined) checkLimit(concurrency, 'concurrency');
  const isAsync = hasMethod(inputs, Symbol.asyncIterator);
  if (!isAsync && (typeof inputs === 'string' || !hasMethod(inputs, Symbol.iterator))) {
    refuse('inputs', 'an iterable', inputs);
  }
  const isLazy = isAsync || (concurrency !== undefined && !Array.isArray(inputs) && !(inputs instanceof Set));
  // What is not async has just been found to be iterable.
  const list = isLazy ? undefined : [...(inputs as Iterable<FutureInput>)];
  const bad = list?.findIndex((input) => !isInput(input)) ?? -1;
  if (bad >= 0) refuseInput(`inputs[${bad}]`, list![bad]);

  return (gathering) => {
    cancelOnAbort(gathering.result, signal);
    if (!list) {
      feedLimited(gathering, inputs, concurrency ?? Infinity, () => gathering.reserve());
    } else if (concurrency === undefined) {
      gathering.addAll(isReused ? [...list] : list);
    } else {
      // Futures and promises are running already. They need no slot, and their failures must be heard now.
      const indexes = list.map(() => gathering.reserve());
      for (const index of indexes) if (isThenable(list[index])) gathering.add(list[index], index);
      const toStart = indexes.filter((index) => !isThenable(list[index]));
      const startable = toStart.map((index) => list[index]);
      feedLimited(gathering, startable, concurrency, (position) => toStart[position]);
    }
    return gathering.result;
  };
}
