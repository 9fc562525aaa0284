import { from, type Observable, type ObservableInput } from 'rxjs';
import { refuse } from '../argument/refuse.js';
import { ListenableFuture } from '../future/listenable-future.js';
import { isThenable } from '../future/task-run.js';

/**
 * An Observable that emits the value of a future or promise, and completes. A cancellation is a
 * `CancellationError`. Unsubscribing cancels a future if it has no owner and nobody else is waiting.
 */
export function fromFuture<T>(source: PromiseLike<T>): Observable<T> {
  if (!isThenable(source)) refuse('source', 'a future or a promise', source);
  return from<ObservableInput<T>>(source instanceof ListenableFuture ? source : Promise.resolve(source));
}
