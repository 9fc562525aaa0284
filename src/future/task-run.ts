import { EmptyError, type Observable, type Subscription } from 'rxjs';
import { callGuarded } from '../runtime/report-error.js';
import { subscribeHeld } from '../runtime/subscribe-held.js';
import { signalOf } from './abort-signal.js';
import { asObservable } from './as-observable.js';
import { Flag } from './flag.js';
import { ListenableFuture, PlainFuture } from './listenable-future.js';
import { reject, resolve } from './settle.js';
import type { Task, TaskContext } from './task.js';
import { endWork, type Work } from './unfinished-work.js';

type Future = ListenableFuture<unknown>;

/** The last value of an Observable that has emitted none. */
export const NO_VALUE: unique symbol = Symbol('no value');

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  // Reading a property is safe on anything but null and undefined, which `?.` covers.
  return typeof (value as { then?: unknown } | null | undefined)?.then === 'function';
}

/** `value` as a promise of this realm, if it is a thenable. As Promises/A+ asks, it reads `then` only once. */
export function asPromise(value: object | null): Promise<unknown> | undefined {
  // Whatever the value is, the casts are checked before they are relied on.
  const then = (value as Partial<PromiseLike<unknown>> | null)?.then;
  if (typeof then !== 'function') return undefined;
  if (then === Promise.prototype.then) return value as Promise<unknown>;
  return new Promise((fulfil, fail) => then.call(value, fulfil, fail));
}

/** The one routine that runs a task and settles a future with its result. It is also the task's context. */
export class TaskRun implements TaskContext, Work {
  private _subscription: Subscription | undefined = undefined;
  /** What the user gave to be run, for descriptions. */
  private _named: { readonly name: string } | undefined = undefined;

  constructor(protected readonly _future: Future) {}

  get signal(): AbortSignal {
    return signalOf(this._future);
  }

  /** Runs `task`, unless the future is done already. */
  _start(task: (context: this) => unknown, named: { readonly name: string } = task): void {
    if (this._future._flags & Flag.Done) return;
    this._future._work = this;
    this._named = named;
    let result: unknown;
    try {
      result = task(this);
    } catch (error) {
      return this._end(reject, error);
    }
    this._accept(result);
  }

  /** Awaits a promise that no task returned, so that its value is taken as it is. */
  _await(promise: PromiseLike<unknown>): void {
    this._future._work = this;
    Promise.resolve(promise).then(
      (value) => this._end(resolve, value),
      (error) => this._end(reject, error),
    );
  }

  _release(future: Future): boolean {
    return this._subscription === undefined || !(future._flags & Flag.Interrupted) || !this._unsubscribe();
  }

  _describe(): string {
    return this._named ? `task ${this._named.name}`.trim() : 'promise';
  }

  /** Hears each value of a returned Observable, and returns what to remember as its last. */
  protected _take(value: unknown): unknown {
    return value;
  }

  /** Ends the run of an Observable of which nothing was remembered. */
  protected _endEmpty(): void {
    this._end(reject, new EmptyError());
  }

  protected _end(settleWith: (future: Future, result: unknown) => void, result: unknown): void {
    const future = this._future;
    const isLate = future._flags & Flag.Done;
    this._named = undefined;
    if (!isLate) future._work = undefined;
    settleWith(future, result);
    if (isLate) endWork(future);
  }

  private _accept(result: unknown): void {
    let observable: Observable<unknown> | undefined;
    if (
      (typeof result === 'object' || typeof result === 'function') &&
      !(result instanceof ListenableFuture)
    ) {
      try {
        const promise = asPromise(result);
        if (promise) {
          return void promise.then(
            (value) => this._accept(value),
            (error) => this._end(reject, error),
          );
        }
        observable = asObservable(result);
      } catch (error) {
        return this._end(reject, error);
      }
    }
    if (observable && !(this._future._flags & Flag.Done)) this._observe(observable);
    else this._end(resolve, result);
  }

  /** The future settles only after the Observable's teardown, so that its slot is never freed too soon. */
  private _observe(observable: Observable<unknown>): void {
    let last: unknown = NO_VALUE;
    let isSubscribing = true;
    let end: (() => void) | undefined;
    const finish = (how: () => void): void => {
      end = how;
      if (!isSubscribing && this._unsubscribe()) end();
    };
    subscribeHeld(observable, (subscription) => (this._subscription = subscription), {
      next: (value) => (last = this._take(value)),
      error: (error) => finish(() => this._end(reject, error)),
      complete: () => finish(() => (last === NO_VALUE ? this._endEmpty() : this._end(resolve, last))),
    });
    isSubscribing = false;
    if (end) finish(end);
  }

  /** Returns whether there was a subscription to end. */
  private _unsubscribe(): boolean {
    const subscription = this._subscription;
    this._subscription = undefined;
    callGuarded(() => subscription?.unsubscribe());
    return subscription !== undefined;
  }
}

/** Runs `task` now and settles `future` with its result, unless `future` is done already. */
export function runTask(future: Future, task: Task, named?: { readonly name: string }): void {
  new TaskRun(future)._start(task, named);
}

/** A future of `promise`. Cancelling it cannot stop the promise, which then counts as unfinished work. */
export function promiseFuture<T>(promise: PromiseLike<T>): ListenableFuture<T> {
  const future = new PlainFuture<T>();
  new TaskRun(future)._await(promise);
  return future;
}
