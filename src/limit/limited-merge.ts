import { mergeMap, Observable, Subject, type Subscriber } from 'rxjs';
import { letGo } from '../future/cancellation.js';
import { cancelTogether } from '../future/cascade.js';
import { CapacityReachedError } from '../future/errors.js';
import { Flag } from '../future/flag.js';
import type { ListenableFuture } from '../future/listenable-future.js';
import { watch } from '../future/listeners.js';
import { takeError } from '../future/outcome.js';
import { type IndexedContext, StreamingRun } from '../future/streaming-run.js';
import { submit } from '../future/submit.js';
import { NO_VALUE } from '../future/task-run.js';
import type { Executor } from '../future/task.js';
import { QueuedFuture } from './queued-future.js';
import { SlotQueue } from './slot-queue.js';

export interface MergeLimits<T> {
  /** How many values may be let in and not yet be through. */
  readonly window: number;
  /** The executor that a value needs a slot of as well. */
  readonly executorFor?: (value: T) => Executor;
  readonly isOrdered: boolean;
  readonly maxQueueSize: number;
}

/** The work for one value. */
class Inner<T> extends QueuedFuture<unknown> {
  /** The executor's future for it, if there is an executor. */
  submitted: ListenableFuture<unknown> | undefined = undefined;
  /** Its subscriber inside `mergeMap`, once it has started. */
  output: Subscriber<unknown> | undefined = undefined;
  /** Results that wait for those of earlier values. */
  held: unknown[] | undefined = undefined;
  isFinished = false;

  constructor(
    private readonly merge: LimitedMerge<T>,
    readonly value: T,
    readonly index: number,
  ) {
    super();
  }

  next(result: unknown): void {
    this.merge.emit(this, result);
  }

  _admit(): void {
    this.merge.admit(this);
  }

  override _beforeListeners(): void {
    if (!this.merge.limits.executorFor) this.merge.finish(this, this);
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
  private readonly started = new Subject<Inner<T>>();
  /** What the gate has let in and is not yet through, by index. */
  private readonly admitted = new Map<number, Inner<T>>();
  private offered = 0;
  private waiting = 0;
  private isEnded = false;
  private nextInOrder = 0;
  private isFlushing = false;

  constructor(
    private readonly subscriber: Subscriber<unknown>,
    private readonly project: (value: T, context: IndexedContext) => unknown,
    readonly limits: MergeLimits<T>,
  ) {
    this.gate = new SlotQueue(limits.window, Infinity, () => this.onRoom?.());
    subscriber.add(() => this.abandon());
    const run = (inner: Inner<T>) => new Observable((output) => this.run(inner, output));
    this.started.pipe(mergeMap(run, limits.window)).subscribe(subscriber);
  }

  /** Whether nothing waits, and the gate would let another value in. */
  get hasRoom(): boolean {
    return this.waiting === 0 && this.gate.openings > 0;
  }

  offer(value: T): void {
    const { maxQueueSize } = this.limits;
    this.waiting++;
    this.gate.enter(new Inner(this, value, this.offered++));
    if (this.waiting > maxQueueSize) {
      this.subscriber.error(
        new CapacityReachedError(`The queue of a limited merge is full: it holds ${maxQueueSize}`),
      );
    }
  }

  /** Says that no more values will be offered. */
  end(): void {
    this.isEnded = true;
    if (this.waiting === 0) this.started.complete();
  }

  admit(inner: Inner<T>): void {
    this.admitted.set(inner.index, inner);
    if (this.limits.executorFor) this.submit(inner, this.limits.executorFor);
    else this.start(inner);
  }

  emit(inner: Inner<T>, result: unknown): void {
    if (!this.limits.isOrdered) return inner.output!.next(result);
    (inner.held ??= []).push(result);
    this.flush();
  }

  finish(inner: Inner<T>, outcome: ListenableFuture<unknown>): void {
    if (this.subscriber.closed && outcome.isCancelled()) return;
    if (!(outcome._flags & Flag.Succeeded)) return this.subscriber.error(takeError(outcome));
    if (outcome._result !== NO_VALUE) this.emit(inner, outcome._result);
    inner.isFinished = true;
    if (this.limits.isOrdered) this.flush();
    else this.retire(inner);
  }

  private submit(inner: Inner<T>, executorFor: (value: T) => Executor): void {
    const task = () => (this.start(inner), inner);
    try {
      inner.submitted = submit(task, { executor: executorFor(inner.value) });
    } catch (error) {
      return this.subscriber.error(error);
    }
    watch(inner.submitted, (submitted) => this.finish(inner, submitted));
    if (this.subscriber.closed) letGo(inner.submitted);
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
    new StreamingRun(inner, inner.index, inner)._start((context) => project(inner.value, context), project);
  }

  /** Passes on the results that are next in order. */
  private flush(): void {
    if (this.isFlushing) return;
    this.isFlushing = true;
    for (let inner; (inner = this.admitted.get(this.nextInOrder)); this.nextInOrder++) {
      for (const result of inner.held ?? []) inner.output!.next(result);
      inner.held = undefined;
      if (!inner.isFinished) break;
      this.retire(inner);
    }
    this.isFlushing = false;
  }

  /** `mergeMap` must see the inner complete before the gate lets the next value in. */
  private retire(inner: Inner<T>): void {
    this.admitted.delete(inner.index);
    inner.output!.complete();
    inner._freeSlot(this.gate);
    this.gate.drain();
  }

  private abandon(): void {
    this.gate.isPaused = true;
    cancelTogether(() => {
      for (const inner of this.admitted.values()) letGo(inner.submitted ?? inner);
    });
  }
}
