import type { SchedulerLike, Subscription } from 'rxjs';
import { cancel, cancelTogether, type Cell, pendingSteps } from '../engine/index.js';
import { isTimeFaked, monotonicTime, setDelay } from '../scheduler/set-delay.js';
import { type Job, jobOf } from './job.js';
import type { RelayedJob } from './relayed-job.js';
import { SlotQueue } from './slot-queue.js';

/** What a queue needs of its limiter. */
export interface QueueOwner {
  /** What to call the limiter in messages. */
  readonly label: string;
  readonly scheduler: SchedulerLike;
}

/** The slot queue of a limiter. It answers for each of its tasks until that really starts, wherever it waits. */
export class JobQueue extends SlotQueue {
  /** The jobs that have their slots and wait in the executor, oldest first. */
  handedOn: Set<RelayedJob> | undefined = undefined;
  /** Set during a pause, and until the next `drain`. */
  protected pausedUntil: number | undefined = undefined;
  private timer: Subscription | undefined = undefined;
  private timerDue = Infinity;
  private isTimerFaked = false;
  private spareTimer: Subscription | undefined = undefined;

  constructor(
    limit: number,
    maxQueueSize: number,
    readonly owner: QueueOwner,
    onChange?: () => void,
  ) {
    super(limit, maxQueueSize, onChange);
  }

  override fits(weight: number): boolean {
    return !this.isPaused() && super.fits(weight);
  }

  override drain(): void {
    if (!this.isPaused()) this.pausedUntil = undefined;
    super.drain();
  }

  /** Starts nothing for `duration`, or until a pause that lasts longer ends. */
  pause(duration: number): void {
    this.pausedUntil = Math.max(
      this.pausedUntil ?? -Infinity,
      duration === Infinity ? duration : this.now() + duration,
    );
    this.recallWhile(() => this.isPaused());
  }

  resume(): void {
    this.pausedUntil = undefined;
    this.drain();
  }

  /** Sets the limit, and takes back what has been handed on beyond it. */
  resize(limit: number): void {
    this.limit = limit;
    this.recallWhile(() => this.used > limit);
  }

  /** Cancels every task that has not started. */
  cancelQueued(): void {
    const jobs = [...(this.handedOn ?? []), ...this.jobs()];
    cancelTogether(() => jobs.forEach((job) => cancel(job.cell)));
  }

  /** The jobs that wait here. */
  jobs(): Job[] {
    // A limiter puts nothing else in its queue.
    return this.waiting() as Job[];
  }

  /** A job that had its slots has really started. */
  noteStart(_weight: number): void {}

  /** A job that had its slots will not start on them. */
  noteNoStart(_weight: number): void {}

  /** How much of the limit is taken. */
  protected get used(): number {
    return this.active;
  }

  /** When time alone may let a waiting job in. */
  protected nextChance(): number {
    return this.pausedUntil ?? Infinity;
  }

  protected now(): number {
    return monotonicTime(this.owner.scheduler);
  }

  protected isPaused(): boolean {
    const until = this.pausedUntil;
    return until !== undefined && (until === Infinity || this.now() < until);
  }

  protected override changed(): void {
    this.updateTimer();
    super.changed();
  }

  /** It holds a timer only while someone waits. */
  protected updateTimer(): void {
    const due = this.queued > 0 ? this.nextChance() : Infinity;
    if (due < this.timerDue || (due === Infinity && this.timer)) this.setTimer(due);
    else if (this.timer && this.isTimerFaked) this.renewSpareTimer(this.timer, due);
  }

  protected override isHeldUp(pending: Cell): boolean {
    return this.queued > 0 && pendingSteps(pending).some((step) => jobOf(step)?.waitsIn(this));
  }

  private setTimer(due: number): void {
    this.timer?.unsubscribe();
    this.timer = this.spareTimer = undefined;
    this.timerDue = due;
    if (due === Infinity) return;
    this.isTimerFaked = isTimeFaked(this.owner.scheduler);
    const timer = this.drainAt(due);
    if (!timer.closed && this.timerDue === due) this.timer = timer;
  }

  /** A test's fake may have gone, and the timer with it. If not, replacing it would put it off under a frozen date. */
  private renewSpareTimer(timer: Subscription, due: number): void {
    this.spareTimer?.unsubscribe();
    timer.add((this.spareTimer = this.drainAt(due)));
  }

  private drainAt(due: number): Subscription {
    return setDelay(this.owner.scheduler, due - this.now(), () => {
      this.setTimer(Infinity);
      this.drain();
    });
  }

  /** The newest go first, since each returns to the head of its lane. */
  private recallWhile(isNeeded: () => boolean): void {
    cancelTogether(() => {
      for (const job of [...(this.handedOn ?? [])].reverse()) if (isNeeded()) job.recall();
    });
    this.drain();
  }
}
