import type { Observable, SchedulerLike } from 'rxjs';
import type { NativeObservable, TaskContext } from '../engine/index.js';
import type { ListenableFuture } from './listenable-future.js';

/**
 * A piece of work. A returned future or promise is awaited. A returned Observable is subscribed to, and
 * its last value is the result. Anything else is the value, and a throw is a failure.
 */
export type Task<R = unknown> = (context: TaskContext) => R;

/** The value of a task that returns `R`. */
export type Resolved<R> =
  R extends ListenableFuture<infer Value>
    ? Value
    : R extends Observable<infer Value> | NativeObservable<infer Value>
      ? Awaited<Value>
      : R extends PromiseLike<infer Value>
        ? Resolved<Value>
        : R;

/** Something that gives one value: a future, a promise, or an Observable, whose last value counts. */
export type FutureSource<T = unknown> = PromiseLike<T> | Observable<T> | NativeObservable<T>;

/** What can be combined: a future, a promise, an Observable or a task. */
export type FutureInput = FutureSource | Task;

/** The value of a {@link FutureInput}. */
export type ValueOf<Input> = Input extends (context: TaskContext) => infer R
  ? Resolved<R>
  : Input extends PromiseLike<infer Value>
    ? Value
    : Resolved<Input>;

/** A class of errors to catch. */
export type ErrorClass<E> = abstract new (...parameters: never[]) => E;

/** What every executor's `submit` takes. */
export interface SubmitOptions {
  /**
   * Aborting it cancels the future, with the signal's reason. It still aborts the task's signal while a later
   * step is working on the value.
   */
  signal?: AbortSignal;
  /** Hears the task's failure in place of the executor's own `onError`. That counts as handling it. */
  onError?: (error: unknown) => void;
}

/** Something that decides when and where tasks run. */
export interface Executor {
  /** Runs `task`, now or later. Cancelling the future keeps it from starting, or aborts it. */
  submit<R>(task: Task<R>, options?: SubmitOptions): ListenableFuture<Resolved<R>>;
}

/** Where a callback or task runs: on an executor, or as an action of a scheduler. */
export type Where = Executor | SchedulerLike;
