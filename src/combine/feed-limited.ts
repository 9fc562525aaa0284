import { Observable } from 'rxjs';
import { Flag } from '../future/flag.js';
import { type Gathering, isInput, refuseInput } from '../future/gathering.js';
import type { ListenableFuture } from '../future/listenable-future.js';
import { reject, resolve } from '../future/settle.js';
import { derive, type Step } from '../future/steps.js';
import { isThenable } from '../future/task-run.js';
import type { Executor } from '../future/task.js';
import { LimitedMerge } from '../limit/limited-merge.js';
import { limitsOf } from '../limit/merge-map-limited.js';
import { subscribeHeld } from '../runtime/subscribe-held.js';
import { onDemandReader } from './on-demand-reader.js';

type Start = () => ListenableFuture<unknown>;

/** Holds a slot until an input is done. How it ended is for the gathering to judge. */
const HOLD_SLOT: Step = { name: 'slot', run: (future) => resolve(future, undefined) };

/**
 * Starts inputs through a limited `mergeMap`, reading one only when there is room for it.
 * @param indexAt - Gives the gathering's index for the input at a position of `inputs`.
 */
export function feedLimited(
  gathering: Gathering<unknown>,
  inputs: Iterable<unknown> | AsyncIterable<unknown>,
  limit: number | Executor,
  indexAt: (position: number) => number,
): void {
  const { result } = gathering;
  if (result.isDone()) return;
  let position = 0;
  const toStart = (input: unknown): Start => {
    if (!isInput(input)) return refuseInput(`inputs[${position}]`, input);
    const index = indexAt(position++);
    const running = isThenable(input) ? gathering.add(input, index) : undefined;
    return () => derive(running ?? gathering.add(input, index), HOLD_SLOT, undefined, Flag.Shielded);
  };
  const fail = (error: unknown): void => reject(result, error);
  const merged = new Observable((subscriber) => {
    const merge = new LimitedMerge(subscriber, (start: Start) => start(), limitsOf(limit));
    const take = ({ done, value }: IteratorResult<unknown, unknown>): void => {
      if (!done) return merge.offer(toStart(value));
      merge.end();
      gathering.close();
    };
    merge.onRoom = onDemandReader(inputs, subscriber, () => merge.hasRoom, take, fail);
    merge.onRoom();
  });
  subscribeHeld(merged, (subscription) => (gathering.stopFeeding = () => subscription.unsubscribe()), {
    next() {},
    error: fail,
    complete() {},
  });
}
