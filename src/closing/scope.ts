import { Flag } from '../future/flag.js';
import { type ListenableFuture, PlainFuture } from '../future/listenable-future.js';
import { resolve } from '../future/settle.js';
import { undoable, whenEnded } from '../future/unfinished-work.js';
import { ClosingRun } from './closing-run.js';
import { type Resource, toResource } from './resource.js';

/** A future that only the end of closing settles. */
export function uncancellableFuture<T>(): ListenableFuture<T> {
  const future = new PlainFuture<T>();
  future._flags |= Flag.Uncancellable;
  return future;
}

/** The resources of one step, and the scopes of the steps that it has taken over. */
export class Scope {
  readonly closed = uncancellableFuture<void>();
  /** Whether `closeAfter` has been called on this very scope. */
  isClosingItself = false;
  private readonly resources: Resource[] = [];
  private run: ClosingRun | undefined = undefined;

  constructor(readonly inputs: Scope[]) {}

  add(resource: Resource): void {
    if (this.run) this.run.add(resource);
    else this.resources.push(resource);
  }

  /** Closes it and all its inputs, once the work behind `step` has really ended. Gives the errors of that. */
  closeAfter(step: ListenableFuture<unknown>): ListenableFuture<unknown[]> {
    const closing = uncancellableFuture<unknown[]>();
    closing._work = undoable('closing', () => {});
    this.isClosingItself = true;
    whenEnded(step, () => this.close(closing));
    return closing;
  }

  private close(closing: ListenableFuture<unknown[]>): void {
    const scopes: Scope[] = [this];
    const resources: Resource[] = [];
    const run = new ClosingRun((errors) => {
      for (const scope of scopes) resolve(scope.closed, undefined);
      resolve(closing, errors);
    });
    for (const scope of scopes) {
      scope.run = run;
      for (const resource of scope.resources.splice(0)) resources.push(resource);
      for (const input of scope.inputs.splice(0)) {
        // An input that was cancelled before it was taken over closes by itself. That is awaited first.
        if (input.isClosingItself) resources.push(toResource(input, () => input.closed));
        else scopes.push(input);
      }
    }
    for (const resource of resources.sort((a, b) => a.age - b.age)) run.add(resource);
    run.proceed();
  }
}
