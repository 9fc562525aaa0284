import { of, type SchedulerLike, type Subscription } from 'rxjs';
import { hasMethod } from '../argument/checks.js';
import { refuse } from '../argument/refuse.js';
import { timedOut } from '../future/errors.js';
import { Flag } from '../future/flag.js';
import type { TaskOf } from '../future/future-task.js';
import { immediateFuture } from '../future/immediate-future.js';
import { LenientRun } from '../future/lenient-run.js';
import { ListenableFuture, PlainFuture } from '../future/listenable-future.js';
import { listen, watch } from '../future/listeners.js';
import { copyOutcome } from '../future/settle.js';
import { NO_VALUE, runTask } from '../future/task-run.js';
import type { Task } from '../future/task.js';
import { captureContext, runInContext } from '../runtime/async-context.js';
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
  private readonly watches = new Set<Watch<unknown>>();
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
    const isOurs = subject instanceof ListenableFuture;
    const read = () => (isOurs ? subject : immediateFuture(subject.get())).nonCancellationPropagating();
    return this.start(new Watch(() => isOurs || subject.isDone(), read));
  }

  private start(watched: Watch<unknown>): ListenableFuture<unknown> {
    const { period, maxWait, scheduler } = this;
    watched.check();
    if (watched.isDone()) return watched;
    const deadline = setDelay(scheduler, maxWait, () => watched.cancel(true, timedOut('The watch', maxWait)));
    this.watches.add(watched);
    // The timer is shared, so it must not cause change detection on behalf of the first watch.
    this.ticks ??= runOutsideAngular(() =>
      of(0)
        .pipe(repeatAtFixedRate(period, { initialDelay: period, scheduler }))
        .subscribe(() => [...this.watches].forEach((each) => each.check())),
    );
    watch(watched, () => {
      deadline.unsubscribe();
      this.watches.delete(watched);
      if (this.watches.size > 0) return;
      this.ticks?.unsubscribe();
      this.ticks = undefined;
    });
    return watched;
  }
}

/** It listens to each check itself, so that a cancellation reaches the check as it is. */
class Watch<T> extends ListenableFuture<T> {
  private context = captureContext();

  constructor(
    private condition: Task | undefined,
    private readResult: Task | undefined,
  ) {
    super();
  }

  check(): void {
    if (!this._isOpen() || this._source) return;
    const check = new PlainFuture();
    listen(check, this, true);
    runInContext(this.context, () => new LenientRun(check)._start(this.condition!), undefined);
  }

  override _hear(check: ListenableFuture<unknown>): void {
    if (this._flags & Flag.Delegated || !(check._flags & Flag.Succeeded)) copyOutcome(this, check);
    else if (check._result && check._result !== NO_VALUE) runTask(this, this.readResult!);
  }

  override _beforeListeners(): void {
    this.condition = this.readResult = this.context = undefined;
  }

  protected override pendingToString(): string {
    return `watch ${this.condition?.name}`.trim();
  }
}
