/* eslint-disable max-lines -- one class, whose methods are signatures and docs that hand on to other files */
import {
  EmptyError,
  type InteropObservable,
  Observable,
  type Observer,
  type Subscribable,
  type Unsubscribable,
} from 'rxjs';
import {
  checkFunction,
  checkObject,
  checkOptionalBoolean,
  checkOptionalFunction,
} from '../argument/checks.js';
import { refuse, show } from '../argument/refuse.js';
import {
  cancel,
  Cancellation,
  type Cell,
  cellOf,
  createCell,
  deriveByMap,
  describeSteps,
  describeWork,
  ExecutionError,
  follow,
  Gathering,
  Handle,
  hasSucceeded,
  IllegalStateError,
  isDone,
  isFuture,
  isOpen,
  isThenable,
  type Outcome,
  reject,
  resolve,
  runningStackTrace,
  setOwned,
  shield,
  stateOf,
  takeError,
  takeOutcome,
  takeValue,
  type TaskContext,
  wait,
} from '../engine/index.js';
import { disposeKey } from '../runtime/dispose-keys.js';
import { inspectKey } from '../runtime/inspect-key.js';
import { reportError } from '../runtime/report-error.js';
import type { SchedulerOptions } from '../scheduler/set-delay.js';
import type { Duration } from '../time/duration.js';
import { awaitOutcome, type WaitOptions } from './await-outcome.js';
import { addWatcher, selectCallback, subscribe } from './callbacks.js';
import { asValue, catching, flatMap, map } from './derivations.js';
import { isInput, refuseInput } from './inputs.js';
import { keepObservable, makeAwaitNoticed, noticeOverride } from './interop.js';
import { listing } from './listing.js';
import type { ErrorClass, FutureInput, Resolved, Task, ValueOf, Where } from './task.js';
import { withTimeout } from './with-timeout.js';

/**
 * One result that may still be on its way, and can be cancelled. It can be awaited, and it is an
 * `ObservableInput` as it stands.
 *
 * A future settles synchronously: listeners, derived futures and subscribers run at once, in the order
 * added. `cancel()` is an order, which travels up to the work and down to derived futures. Unsubscribing
 * is a loss of interest, which cancels only what nobody else is waiting for.
 *
 * A `where` is an executor or a scheduler to run a callback on; without one it runs directly.
 * In a subclass, names that start with an underscore are reserved.
 */
export abstract class ListenableFuture<T>
  implements PromiseLike<T>, Subscribable<T>, InteropObservable<T>, Disposable
{
  /** @internal */ readonly _cell: Cell;

  /** Lets RxJS take a future wherever it takes an Observable. */
  declare [Symbol.observable]: () => Subscribable<T>;
  /** Cancels the future, so that `using` ends it with its block. */
  declare [Symbol.dispose]: () => void;

  constructor() {
    this._cell = createCell(undefined, this);
    noticeOverride(Reflect.getPrototypeOf(this)!);
    keepObservable(ListenableFuture.prototype);
  }

  static {
    // Not by `extends`, which would show the engine in the published types.
    Object.setPrototypeOf(this.prototype, Handle.prototype);
    PlainFuture.prototype = this.prototype;
    makeAwaitNoticed(this.prototype);
  }

  /** With this, a future is assignable to `Promise<T>`. */
  get [Symbol.toStringTag](): string {
    return 'ListenableFuture';
  }

  /** Where the future stands. It leaves `'pending'` once, and for good. */
  get state(): 'pending' | 'succeeded' | 'failed' | 'cancelled' {
    return stateOf(this._cell);
  }

  /** Whether it has succeeded, failed or been cancelled. */
  isDone(): boolean {
    return isDone(this._cell);
  }

  /** Whether it has been cancelled. */
  isCancelled(): boolean {
    return stateOf(this._cell) === 'cancelled';
  }

  /** The value. Throws `IllegalStateError` unless the future has succeeded. */
  resultNow(): T {
    if (hasSucceeded(this._cell)) return takeValue(this._cell);
    throw new IllegalStateError(`The future has no result: it is ${this.state}`);
  }

  /** The error, which then counts as handled. Throws `IllegalStateError` unless the future has failed. */
  exceptionNow(): unknown {
    if (stateOf(this._cell) === 'failed') return takeError(this._cell);
    throw new IllegalStateError(`The future has no failure: it is ${this.state}`);
  }

  /** The value if the future has succeeded, and otherwise `fallback`. */
  getNow<F>(fallback: F): T | F {
    return this.state === 'succeeded' ? this.resultNow() : fallback;
  }

  /**
   * Cancels the future, what it waits for and what is derived from it. Work not yet started never starts.
   *
   * @param mayInterruptIfRunning - Whether started work is aborted and unsubscribed from, or runs on.
   * @param reason - The `cause` of the `CancellationError`.
   * @returns Whether the future was still pending.
   */
  cancel(mayInterruptIfRunning = true, reason?: unknown): boolean {
    checkOptionalBoolean(mayInterruptIfRunning, 'mayInterruptIfRunning');
    return cancel(this._cell, mayInterruptIfRunning, new Cancellation(reason));
  }

  /**
   * Makes the future ignore loss of interest and obey only `cancel()`. This is how a service caches one.
   * A caller's `cancel()` or `withTimeout` still ends it for all, unless it gets `nonCancellationPropagating()`.
   */
  keepAlive(): this {
    setOwned(this._cell, true);
    return this;
  }

  /**
   * Waits for the value, as an Observable's subscriber does. A cancellation is an error. Unsubscribing
   * cancels the future if it has no owner and nobody else is waiting.
   */
  subscribe(observerOrNext?: Partial<Observer<T>> | ((value: T) => void) | null): Unsubscribable {
    return subscribe(this._cell, observerOrNext);
  }

  /** Applies RxJS operators to the future, seen as an Observable of its one value. */
  get pipe(): Observable<T>['pipe'] {
    const observable = new Observable<T>((subscriber) => this.subscribe(subscriber));
    return observable.pipe.bind(observable);
  }

  /** As a promise's. It cannot leave, so it keeps the future going. A cancellation rejects. */
  then<A = T, B = never>(
    onFulfilled?: ((value: T) => A | PromiseLike<A>) | null,
    onRejected?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    const promise = new Promise<T>((fulfil, fail) =>
      wait(this._cell, (cell) => (hasSucceeded(cell) ? fulfil(takeValue<T>(cell)) : fail(takeError(cell)))),
    );
    return promise.then(onFulfilled, onRejected);
  }

  /** As a promise's. It hears a cancellation too. */
  catch<B = never>(onRejected?: ((error: unknown) => B | PromiseLike<B>) | null): Promise<T | B> {
    return this.then(undefined, onRejected);
  }

  /** As a promise's. It runs after a cancellation too. */
  finally(onFinally?: (() => void) | null): Promise<T> {
    return this.then().finally(onFinally);
  }

  /**
   * Waits for the value. A failure rejects with `ExecutionError`, and a cancellation with
   * `CancellationError`. Giving up the wait leaves the future running.
   */
  get(options?: WaitOptions): Promise<T> {
    return this.settled(options).then((outcome) => {
      if (outcome.state === 'succeeded') return outcome.value;
      throw outcome.state === 'failed' ? new ExecutionError(outcome.error) : outcome.error;
    });
  }

  /** Waits for the outcome, whatever it is. It rejects only on giving up, which leaves the future running. */
  settled(options?: WaitOptions): Promise<Outcome<T>> {
    return awaitOutcome(this._cell, options);
  }

  /** Calls `listener` when the future is done, or now if it is. A listener neither waits nor handles a failure. */
  addListener(listener: (future: this) => void, where?: Where): Unsubscribable {
    checkFunction(listener, 'listener');
    return addWatcher(this._cell, () => () => listener(this), where);
  }

  /** Calls one of two callbacks when the future is done. `onFailure` hears a cancellation too. */
  addCallback(
    callback: { onSuccess?: (value: T) => void; onFailure?: (error: unknown) => void },
    where?: Where,
  ): Unsubscribable {
    checkObject(callback, 'callback');
    for (const name of ['onSuccess', 'onFailure'] as const) checkOptionalFunction(callback[name], name);
    const select = () =>
      selectCallback(this._cell, callback.onSuccess?.bind(callback), callback.onFailure?.bind(callback));
    return addWatcher(this._cell, select, where);
  }

  /** Calls `fn` with the value, if the future succeeds. */
  onSuccess(fn: (value: T) => void, where?: Where): this {
    checkFunction(fn, 'fn');
    addWatcher(this._cell, () => selectCallback(this._cell, fn), where);
    return this;
  }

  /** Calls `fn` with the error, if the future fails. It does not hear a cancellation. */
  onFailure(fn: (error: unknown) => void, where?: Where): this {
    checkFunction(fn, 'fn');
    addWatcher(
      this._cell,
      () => selectCallback(this._cell, undefined, this.isCancelled() ? undefined : fn),
      where,
    );
    return this;
  }

  /** Calls `fn` with the outcome, whatever it is. */
  onComplete(fn: (outcome: Outcome<T>) => void, where?: Where): this {
    checkFunction(fn, 'fn');
    addWatcher(this._cell, () => fn.bind(undefined, takeOutcome<T>(this._cell)), where);
    return this;
  }

  /** A future of `fn(value)`. A failure or cancellation passes through, and cancelling it cancels this one. */
  map<U>(fn: (value: T) => U, where?: Where): ListenableFuture<Awaited<U>> {
    return futureOf(map(this._cell, fn, where));
  }

  /** As `map`, but `fn` is a task: it gets a signal, and a returned Observable is subscribed to. */
  flatMap<R>(fn: (value: T, context: TaskContext) => R, where?: Where): ListenableFuture<Resolved<R>> {
    return futureOf(flatMap(this._cell, fn, where));
  }

  /** A future of the value, narrowed. It fails with RxJS's `EmptyError` if `predicate` says no. */
  filter<U extends T>(predicate: (value: T) => value is U): ListenableFuture<U>;
  /** A future of the value. It fails with RxJS's `EmptyError` if `predicate` says no. */
  filter(predicate: (value: T) => unknown): ListenableFuture<T>;
  filter(predicate: (value: T) => unknown): ListenableFuture<T> {
    checkFunction(predicate, 'predicate');
    const check = (value: T): T => {
      if (!predicate(value)) throw new EmptyError();
      return value;
    };
    return futureOf(deriveByMap(this._cell, check));
  }

  /** A future of both values. It ends at once if either fails or is cancelled; cancelling it cancels both. */
  zip<Other extends FutureInput>(other: Other): ListenableFuture<[T, ValueOf<Other>]>;
  /** A future of what `combine` makes of both values. */
  zip<Other extends FutureInput, U>(
    other: Other,
    combine: (value: T, otherValue: ValueOf<Other>) => U,
  ): ListenableFuture<Awaited<U>>;
  zip(other: FutureInput, combine?: (value: T, otherValue: unknown) => unknown): ListenableFuture<unknown> {
    if (!isInput(other)) refuseInput('other', other);
    checkOptionalFunction(combine, 'combine');
    const both = new Gathering('zip', 'run on', listing());
    both.addAll([this, other]);
    return futureOf(
      combine ? deriveByMap(both.result, (values: [T, unknown]) => combine(...values)) : both.result,
    );
  }

  /** A future that turns a failure into the value `fn(error)`. A cancellation passes through. */
  recover<U>(fn: (error: unknown) => U, where?: Where): ListenableFuture<T | Awaited<U>>;
  /** Recovers from errors of one class only. Name `CancellationError` to recover from a cancellation. */
  recover<E, U>(
    errorClass: ErrorClass<E>,
    fn: (error: E) => U,
    where?: Where,
  ): ListenableFuture<T | Awaited<U>>;
  recover(...parameters: unknown[]): ListenableFuture<unknown> {
    return futureOf(catching(this._cell, parameters, asValue));
  }

  /** As `recover`, but `fn` is a task. */
  recoverWith<R>(
    fn: (error: unknown, context: TaskContext) => R,
    where?: Where,
  ): ListenableFuture<T | Resolved<R>>;
  /** As `recover` with a class, but `fn` is a task. */
  recoverWith<E, R>(
    errorClass: ErrorClass<E>,
    fn: (error: E, context: TaskContext) => R,
    where?: Where,
  ): ListenableFuture<T | Resolved<R>>;
  recoverWith(...parameters: unknown[]): ListenableFuture<unknown> {
    return futureOf(catching(this._cell, parameters, (fn) => fn));
  }

  /** A future that fails with `fn(error)` in place of the error. */
  mapError(fn: (error: unknown) => unknown, where?: Where): ListenableFuture<T>;
  /** Replaces errors of one class only. */
  mapError<E>(errorClass: ErrorClass<E>, fn: (error: E) => unknown, where?: Where): ListenableFuture<T>;
  mapError(...parameters: unknown[]): ListenableFuture<T> {
    return futureOf(
      catching(this._cell, parameters, (fn) => (error) => {
        throw fn(error);
      }),
    );
  }

  /** A future that runs `task` if this one fails, and ends as that does. */
  fallbackTo<R>(task: Task<R>): ListenableFuture<T | Resolved<R>> {
    checkFunction(task, 'task');
    return this.recoverWith((_, context) => task(context));
  }

  /**
   * A future that waits no longer than `timeout`. It then cancels this one, and fails with
   * `FutureTimeoutError` or runs `fallback`.
   */
  withTimeout<R = never>(
    timeout: Duration,
    options?: SchedulerOptions & { fallback?: Task<R> },
  ): ListenableFuture<T | Resolved<R>> {
    return futureOf(withTimeout(this._cell, timeout, options));
  }

  /** A future that ends as this one does, and can be cancelled or let go without touching this one. */
  nonCancellationPropagating(): ListenableFuture<T> {
    return futureOf(shield(this._cell));
  }

  /**
   * The steps that are still pending, a line each, down to the running task; `undefined` once done. With
   * `futureConfig.captureStacks` on, each comes with the place where it was created.
   */
  getRunningStackTrace(): string | undefined {
    return this.isDone() ? undefined : runningStackTrace(this._cell);
  }

  /** The state and, while pending, what the future waits for. It stays short on a long chain. */
  toString(): string {
    const steps = describeSteps(this._cell, 3);
    return `ListenableFuture[${this.state}${steps.length > 0 ? ': ' : ''}${steps.join(' <- ')}]`;
  }

  /** Succeeds with `value`, or adopts it if it is a thenable. Returns false if the outcome was decided already. */
  protected set(value: T | PromiseLike<T>): boolean {
    const wasOpen = isOpen(this._cell);
    if (wasOpen) resolve(this._cell, value);
    // A future is a thenable.
    else if (this.isCancelled() && isFuture(value)) follow(this._cell, cellOf(value as PromiseLike<T>));
    return wasOpen;
  }

  /** Fails with `error`; a `CancellationError` cancels. Returns false if the outcome was decided already. */
  protected setException(error: unknown): boolean {
    const wasOpen = isOpen(this._cell);
    if (wasOpen) reject(this._cell, error);
    return wasOpen;
  }

  /**
   * Ends as `future` does, and cannot be set otherwise from now on. Cancelling this one, later or earlier,
   * cancels `future`. Returns false if the outcome was decided already.
   */
  protected setFuture(future: PromiseLike<T>): boolean {
    return isThenable(future) ? this.set(future) : refuse('future', 'a future or a promise', future);
  }

  /** Called once if the future is cancelled with interruption, before `afterDone`. Stop the work here. */
  protected interruptTask(): void {}

  /** Called once when the future is done, however it ended, before its listeners. */
  protected afterDone(): void {}

  /** What the pending future is waiting for, as `toString` shows it. */
  protected pendingToString(): string | undefined {
    return describeWork(this._cell);
  }

  /** @internal */
  [inspectKey](): string {
    return this.toString();
  }

  /** @internal */
  [disposeKey](): void {
    this.cancel();
  }

  /** @internal A subclass's error must not keep the listeners from being told. */
  _beforeListeners(isInterrupted: boolean): void {
    try {
      if (isInterrupted) this.interruptTask();
    } catch (error) {
      reportError(error);
    }
    try {
      this.afterDone();
    } catch (error) {
      reportError(error);
    }
  }

  /** @internal */
  _describe(): string | undefined {
    try {
      return this.pendingToString();
    } catch (error) {
      return `pendingToString threw ${show(error)}`;
    }
  }
}

/** @internal The future of a cell that the library has made. The caller vouches for the type of its value. */
export function futureOf<T>(cell: Cell): ListenableFuture<T> {
  keepObservable(ListenableFuture.prototype);
  // TypeScript takes no function for a constructor.
  return new (PlainFuture as unknown as new (cell: Cell) => ListenableFuture<T>)(cell);
}

/** A second constructor of the class. The first serves every subclass, and is several times slower for that. */
function PlainFuture(this: { _cell: Cell }, cell: Cell): void {
  this._cell = cell;
}
