import type { Subscription } from 'rxjs';
import { isThenable } from '../future/task-run.js';
import { captureContext, runInContext } from '../runtime/async-context.js';

/** Returns a function that reads on while `wantsMore`, in this caller's context. Unsubscribing closes the iterator. */
export function onDemandReader(
  source: Iterable<unknown> | AsyncIterable<unknown>,
  subscription: Subscription,
  wantsMore: () => boolean,
  take: (next: IteratorResult<unknown, unknown>) => void,
  fail: (error: unknown) => void,
): () => void {
  const iterator =
    Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  const context = captureContext();
  let isReading = false;
  let isInsideNext = false;
  let isExhausted = false;

  const accept = (next: IteratorResult<unknown, unknown>): void => {
    isExhausted = next.done === true;
    take(next);
    isReading = false;
  };
  const read = (): void => {
    try {
      while (!isReading && !isExhausted && !subscription.closed && wantsMore()) {
        isReading = true;
        isInsideNext = true;
        const next = iterator.next();
        isInsideNext = false;
        if (subscription.closed) close();
        if (isThenable(next)) Promise.resolve(next).then(accept).then(read, fail);
        else accept(next);
      }
    } catch (error) {
      fail(error);
    }
  };
  const close = (): void => {
    try {
      const closing = isExhausted ? undefined : iterator.return?.();
      if (isThenable(closing)) closing.then(undefined, fail);
    } catch (error) {
      fail(error);
    }
  };
  // A generator that cancels the result itself cannot be closed until it has yielded.
  subscription.add(() => isInsideNext || close());
  return () => runInContext(context, read, undefined);
}
