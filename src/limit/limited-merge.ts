import { mergeMap, Observable, type Subscriber } from 'rxjs';
import { Cancellation, letGo } from '../future/cancellation.js';
import { cancelTogether } from '../future/cascade.js';
import { CapacityReachedError } from '../future/errors.js';
import { Flag } from '../future/flag.js';
import { ListenableFuture, PlainFuture } from '../future/listenable-future.js';
import { watch } from '../future/listeners.js';
import { takeError } from '../future/outcome.js';
import { type IndexedContext, StreamingRun } from '../future/streaming-run.js';
import { submit } from '../future/submit.js';
import { NO_VALUE } from '../future/task-run.js';
import type { Executor } from '../future/task.js';
import type { AsyncContext } from '../runtime/async-context.js';
import { isLeaving } from '../runtime/is-leaving.js';
import { append, remove } from '../runtime/linked-list.js';
import { type Lane, SlotQueue, type Ticket } from './slot-queue.js';

export interface MergeLimits<T> {
  /** How many values may be let in and not yet be through. */
  readonly window: number;
  /** The executor that a value needs a slot of as well. */
  readonly executorFor?: (value: T) => Executor;
  readonly isOrdered: boolean;
  readonly maxQueueSize: number;
}

/** A value in front of the gate. A backlog is made of these, so it holds as little as it can. */
class Waiting<T> implements Ticket {
  _next: Waiting<T> | undefined = undefined;
  _previous: Waiting<T> | undefined = undefined;
  _lane: Lane | undefined = undefined;
  _context: AsyncContext | undefined = undefined;

  constructor(
    private readonly merge: LimitedMerge<T>,
    private readonly value: T,
  ) {}

  _admit(): void {
    this.merge.admit(this.value);
  }
}

/** The future of a run that no executor stands behind. It tells its inner itself, which spares a listener. */
class DirectRun<T> extends ListenableFuture<unknown> {
  constructor(private readonly _inner: Inner<T>) {
    super();
  }

  protected override afterDone(): void {
    this._inner.finish();
  }
}

/** The work for a value that the gate has let in. */
class Inner<T> {
  _next: Inner<T> | undefined = undefined;
  _previous: Inner<T> | undefined = undefined;
  readonly run: ListenableFuture<unknown>;
  /** The future that says how it ended: the executor's, if there is one. */
  outcome: ListenableFuture<unknown>;
  /** Its subscriber inside `mergeMap`, once it has started. */
  output: Subscriber<unknown> | undefined = undefined;
  /** Results that wait for those of earlier values. */
  held: unknown[] | undefined = undefined;
  isFinished = false;

  constructor(
    private readonly merge: LimitedMerge<T>,
    readonly value: T,
    readonly index: number,
    hasExecutor: boolean,
  ) {
    this.outcome = this.run = hasExecutor ? new PlainFuture() : new DirectRun(this);
  }

  finish(): void {
    this.merge.finish(this);
  }

  next(result: unknown): void {
    this.merge.emit(this, result);
  }
}

/**
 * One subscription to a limited `mergeMap`. A slot queue in front lets a value in only when `mergeMap`
 * has room for it, so that operator's own buffer, which is quadratic and recursive, stays empty.
 */
export class LimitedMerge<T> {
  /** Called when `hasRoom` may have become true. */
  onRoom: (() => void) | undefined = undefined;
  private readonly gate: SlotQueue;
  /** The source of `mergeMap`. */
  private started!: Subscriber<Inner<T>>;
  /** The list of what the gate has let in and is not yet through, in order. */
  private admitted: Inner<T> | undefined = undefined;
  private nextIndex = 0;
  private waiting = 0;
  private isEnded = false;
  private isFlushing = false;
  /** Set once the stream has failed or been left. It reports the failures that come after that. */
  private ending: Cancellation | undefined = undefined;

  constructor(
    private readonly subscriber: Subscriber<unknown>,
    private readonly project: (value: T, context: IndexedContext) => unknown,
    private readonly limits: MergeLimits<T>,
  ) {
    this.gate = new SlotQueue(limits.window, Infinity, 'a limited merge', () => this.onRoom?.());
    subscriber.add(() => this.abandon());
    new Observable<Inner<T>>((started) => void (this.started = started))
      .pipe(mergeMap((inner) => new Observable((output) => this.run(inner, output)), limits.window))
      .subscribe(subscriber);
  }

  /** Whether nothing waits, and the gate would let another value in. */
  get hasRoom(): boolean {
    return this.waiting === 0 && this.gate.openings > 0;
  }

  offer(value: T): void {
    const { maxQueueSize } = this.limits;
    this.waiting++;
    this.gate.enter(new Waiting(this, value));
    if (this.waiting > maxQueueSize) {
      this.fail(
        new CapacityReachedError(`The queue of ${this.gate.label} is full: it holds ${maxQueueSize}`),
      );
    }
  }

  /** Says that no more values will be offered. */
  end(): void {
    this.isEnded = true;
    if (this.waiting === 0) this.started.complete();
  }

  fail(error: unknown): void {
    if (this.ending) return this.ending.suppress(error);
    this.ending = new Cancellation();
    this.ending.known = new Set([error]);
    this.subscriber.error(error);
  }

  admit(value: T): void {
    const { executorFor } = this.limits;
    const inner = new Inner(this, value, this.nextIndex++, executorFor !== undefined);
    this.admitted = append(this.admitted, inner);
    if (executorFor) this.submit(inner, executorFor);
    else this.start(inner);
  }

  emit(inner: Inner<T>, result: unknown): void {
    if (!this.limits.isOrdered) return inner.output!.next(result);
    (inner.held ??= []).push(result);
    this.flush();
  }

  private submit(inner: Inner<T>, executorFor: (value: T) => Executor): void {
    try {
      inner.outcome = submit(() => this.startInSlot(inner), { executor: executorFor(inner.value) });
    } catch (error) {
      return this.fail(error);
    }
    watch(inner.outcome, () => this.finish(inner));
    if (this.subscriber.closed) letGo(inner.outcome);
  }

  /** A slot that a sibling gave up as it was unsubscribed must not start work that is next to be unsubscribed. */
  private startInSlot(inner: Inner<T>): ListenableFuture<unknown> {
    if (isLeaving(this.subscriber)) queueMicrotask(() => inner.run.isDone() || this.start(inner));
    else this.start(inner);
    return inner.run;
  }

  private start(inner: Inner<T>): void {
    this.waiting--;
    this.started.next(inner);
    if (this.isEnded) this.end();
    this.onRoom?.();
  }

  private run(inner: Inner<T>, output: Subscriber<unknown>): void {
    const { project } = this;
    inner.output = output;
    new StreamingRun(inner.run, inner.index, inner)._start(
      (context) => project(inner.value, context),
      project,
    );
  }

  finish(inner: Inner<T>): void {
    const { outcome } = inner;
    if (this.ending && !(outcome._flags & Flag.Failed)) return;
    if (!(outcome._flags & Flag.Succeeded)) return this.fail(takeError(outcome));
    if (outcome._result !== NO_VALUE) this.emit(inner, outcome._result);
    inner.isFinished = true;
    if (this.limits.isOrdered) return this.flush();
    this.retire(inner);
    this.gate.drain();
  }

  /** Passes on the results that are next in order. */
  private flush(): void {
    if (this.isFlushing) return;
    this.isFlushing = true;
    for (let inner = this.admitted; inner; inner = this.admitted) {
      for (const result of inner.held ?? []) inner.output!.next(result);
      inner.held = undefined;
      if (!inner.isFinished) break;
      this.retire(inner);
    }
    this.isFlushing = false;
    this.gate.drain();
  }

  /** `mergeMap` must see the inner complete before the gate lets the next value in. */
  private retire(inner: Inner<T>): void {
    this.admitted = remove(this.admitted!, inner);
    inner.output!.complete();
    this.gate.free(inner.run);
  }

  private abandon(): void {
    this.gate.isPaused = true;
    const ending = (this.ending ??= new Cancellation());
    // A run that is still on the stack has not been handed to its executor's future yet.
    const futures: ListenableFuture<unknown>[] = [];
    for (let inner = this.admitted; inner; inner = inner._next) futures.push(inner.outcome, inner.run);
    cancelTogether(() => futures.forEach((future) => letGo(future, ending)));
  }
}
