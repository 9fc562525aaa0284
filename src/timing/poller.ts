import { of, type SchedulerLike, type Subscription } from 'rxjs';
import { hasMethod } from '../argument/checks.js';
import { refuse } from '../argument/refuse.js';
import {
  cancel,
  Cancellation,
  type Cell,
  cellOfValue,
  copyOutcome,
  createCell,
  hasSucceeded,
  isDone,
  isFuture,
  isOpen,
  listen,
  MAY_BE_EMPTY,
  NO_VALUE,
  runTask,
  shield,
  takeValue,
  timedOut,
  watch,
  type Work,
} from '../engine/index.js';
import type { TaskOf } from '../future/future-task.js';
import { futureOf, type ListenableFuture } from '../future/listenable-future.js';
import type { Task } from '../future/task.js';
import { captureContext, runInContext } from '../runtime/async-context.js';
import { inspectKey } from '../runtime/inspect-key.js';
import { runOutsideAngular } from '../runtime/zone.js';
import { schedulerOf, setDelay } from '../scheduler/set-delay.js';
import { type Duration, toLimit, toPeriod } from '../time/duration.js';
import type { PollOptions } from './poll-until.js';
import { repeatAtFixedRate } from './repeat-operators.js';

/** A future that cannot be listened to, only asked. */
export interface PollableFuture<T> {
  /** Whether `get` has the answer. */
  isDone(): boolean;
  /** The result. It is called once, after `isDone` has said yes. */
  get(): T | PromiseLike<T>;
}

/**
 * Turns conditions that can only be asked about into futures. All its watches share one timer, which stops
 * when none is left. After `maxWait` a watch is cancelled, with a `FutureTimeoutError` as the reason.
 *
 * @example
 * ```ts
 * await new Poller(100, { maxWait: { seconds: 5 } }).watch(() => 'maps' in window);
 * ```
 */
export class Poller {
  private readonly period: number;
  private readonly maxWait: number;
  private readonly scheduler: SchedulerLike;
  private readonly watches = new Set<Watch>();
  private ticks: Subscription | undefined = undefined;

  constructor(pollFrequency: Duration, options?: PollOptions) {
    this.period = toPeriod(pollFrequency, 'pollFrequency');
    this.scheduler = schedulerOf(options);
    this.maxWait = toLimit(options?.maxWait, 'maxWait');
  }

  /**
   * Checks `condition` now, and then at each tick unless its last check still runs. The future succeeds
   * when it gives true, and fails if it fails. Cancelling it aborts a check in flight.
   */
  watch(condition: TaskOf<boolean>): ListenableFuture<void>;
  /** A future of `future`'s result, once it says that it is done. Cancelling it leaves `future` alone. */
  watch<T>(future: PollableFuture<T>): ListenableFuture<T>;
  watch(subject: Task | PollableFuture<unknown>): ListenableFuture<unknown> {
    if (typeof subject === 'function') return this.start(new Watch(subject, () => {}));
    if (!hasMethod(subject, 'isDone') || !hasMethod(subject, 'get')) {
      refuse('condition', 'a function, or an object with isDone and get', subject);
    }
    // One of our own futures is followed from the start: its `get` would wrap a failure, and come too late for it.
    const isOurs = isFuture(subject);
    const read = () => futureOf(shield(cellOfValue(isOurs ? subject : subject.get())));
    return this.start(new Watch(() => isOurs || subject.isDone(), read));
  }

  /** @internal */
  [inspectKey](): string {
    return `Poller[${this.watches.size} watches, every ${this.period} ms]`;
  }

  private start(watched: Watch): ListenableFuture<unknown> {
    const { period, maxWait, scheduler } = this;
    const { cell } = watched;
    watched.check();
    if (isDone(cell)) return futureOf(cell);
    const expire = () => cancel(cell, true, new Cancellation(timedOut('The watch', maxWait, cell)));
    const deadline = setDelay(scheduler, maxWait, expire);
    this.watches.add(watched);
    // The timer is shared, so it must not cause change detection on behalf of the first watch.
    this.ticks ??= runOutsideAngular(() =>
      of(0)
        .pipe(repeatAtFixedRate(period, { initialDelay: period, scheduler }))
        .subscribe(() => [...this.watches].forEach((each) => each.check())),
    );
    watch(cell, () => {
      deadline.unsubscribe();
      this.watches.delete(watched);
      if (this.watches.size > 0) return;
      this.ticks?.unsubscribe();
      this.ticks = undefined;
    });
    return futureOf(cell);
  }
}

/** Its cell listens to each check itself, so that a cancellation reaches the check as it is. */
class Watch implements Work {
  readonly cell: Cell = createCell(this);
  private readonly context = captureContext();
  private isChecking = false;

  constructor(
    private readonly condition: Task,
    private readonly readResult: Task,
  ) {}

  get _taskName(): string {
    return this.condition.name;
  }

  check(): void {
    if (!isOpen(this.cell) || this.isChecking) return;
    this.isChecking = true;
    const check = createCell();
    listen(check, this.cell);
    runInContext(this.context, () => runTask(check, this.condition, this.condition, MAY_BE_EMPTY), undefined);
  }

  _hear(cell: Cell, check: Cell): void {
    if (!hasSucceeded(check)) return copyOutcome(cell, check);
    const answer = takeValue(check);
    if (answer && answer !== NO_VALUE) runTask(cell, this.readResult, this.condition);
    else this.isChecking = false;
  }

  _release(): boolean {
    return false;
  }

  _describe(): string {
    return `watch ${this._taskName}`.trim();
  }
}
