import { of, range, Subject } from 'rxjs';
import { allAsList, ConcurrencyLimiter, SettableFuture } from '../../src/index.js';
import { everyOperator } from './every-operator.js';

/** Queues `size` synchronous inners behind a slow one. */
const behindOperator = (create) => (size, onResult) => {
  const slow = new Subject();
  range(-1, size + 1)
    .pipe(create((value) => (value < 0 ? slow : of(value)), 1))
    .subscribe(onResult);
  return () => slow.complete();
};

/** Each builds a backlog of `size`, and returns what releases it. The results are the numbers from 0 up. */
export const backlogs = {
  ...Object.fromEntries(
    Object.entries(everyOperator).map(([kind, create]) => [kind, behindOperator(create)]),
  ),

  'a ConcurrencyLimiter'(size, onResult) {
    const [limiter, slow] = [new ConcurrencyLimiter({ maxConcurrency: 1 }), new SettableFuture()];
    limiter.submit(() => slow);
    for (let value = 0; value < size; value++) limiter.submit(() => onResult(value));
    return () => slow.set(undefined);
  },

  'a bounded allAsList'(size, onResult) {
    const slow = new Subject();
    const inputs = [slow, ...Array.from({ length: size }, (_, value) => of(value))];
    allAsList(inputs, { concurrency: 1 }).onSuccess((values) =>
      values.slice(1).forEach((value) => onResult(value)),
    );
    return () => (slow.next(undefined), slow.complete());
  },
};
