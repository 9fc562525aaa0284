import { checkCount } from '../argument/checks.js';
import { refuse } from '../argument/refuse.js';
import {
  cancelTogether,
  type Cell,
  failAndInterrupt,
  interruptLeftover,
  isDone,
  RejectedExecutionError,
  whenWorkEnds,
} from '../engine/index.js';
import type { ListenableFuture } from '../future/listenable-future.js';
import type { Resolved, Task } from '../future/task.js';
import {
  Dispatcher,
  type LimitedSubmitOptions,
  type LimiterOptions,
  queueIsFull,
} from '../limit/dispatcher.js';
import type { Job } from '../limit/job.js';
import { JobQueue } from '../limit/job-queue.js';

/** A submitted task. Outside this file it is only kept, and handed back. */
export type Holder = Job;

export type BacklogOptions = LimiterOptions & { maxQueueSize?: number };

/** Where a backlog gets its slots. */
export interface Slots {
  /** How many tasks may start right now. */
  readonly spare: number;
  /** How many more might start without waiting, for all that is known here. */
  readonly mayBeFree: number;
  /** A task is starting. What this returns is called once its work has really ended. */
  take(holder: Holder): (() => void) | undefined;
  changed(): void;
}

/** The tasks that wait in this process. No other file of this folder touches a future or a queue. */
export class Backlog extends JobQueue {
  private readonly dispatcher: Dispatcher;
  /** The `maxQueueSize` option, which the queue itself cannot apply before Redis has answered. */
  private readonly room: number;
  /** Those let in beyond `maxQueueSize`, because Redis may have room for them. */
  private readonly excess = new Set<Holder>();
  /** What gives back the slot of each task that runs. */
  private readonly releases = new Map<Cell, () => void>();
  /** The queue takes a slot for the job that has just entered, or just left. */
  private latest: Holder | undefined = undefined;

  constructor(
    kind: string,
    options: BacklogOptions,
    private readonly slots: Slots,
  ) {
    const dispatcher = new Dispatcher(kind, options);
    super(Infinity, Infinity, dispatcher);
    this.dispatcher = dispatcher;
    this.room = checkCount(options.maxQueueSize ?? Infinity, 'maxQueueSize', 0);
  }

  get label(): string {
    return this.owner.label;
  }

  override get freeSlots(): number {
    return this.slots.spare;
  }

  submit<R>(task: Task<R>, options?: LimitedSubmitOptions): ListenableFuture<Resolved<R>> {
    const weight = options?.weight ?? 1;
    if (weight !== 1) refuse('weight', '1 on a Redis limiter', weight, RangeError);
    return this.dispatcher.submit(this, task, options);
  }

  override enter(job: Holder, priority?: number): boolean {
    if (this.isClosed) {
      this.abort([job], new RejectedExecutionError(`${this.label} is closed`));
    } else if (this.queued >= this.room + this.slots.mayBeFree) {
      this.refuseAsFull([job]);
    } else {
      if (this.queued >= this.room) this.excess.add(job);
      super.enter((this.latest = job), priority);
    }
    return true;
  }

  override leave(job: Holder): void {
    super.leave(job);
    // A job also leaves to be queued again with another priority.
    if (isDone(job.cell)) this.excess.delete(job);
    this.latest = job;
  }

  override free(weight: number, cell: Cell, epoch: number): void {
    super.free(weight);
    const release = this.releases.get(cell);
    this.releases.delete(cell);
    if (release) whenWorkEnds(cell, epoch, release, (pending) => this.isHeldUp(pending));
  }

  /** Redis has no more room, so the newest tasks beyond `maxQueueSize` fail. */
  refuseExcess(): void {
    const tooMany = this.queued - this.room;
    const refused = tooMany > 0 ? [...this.excess].slice(-tooMany) : [];
    this.excess.clear();
    if (refused.length > 0) this.refuseAsFull(refused);
  }

  /** Fails the tasks and aborts their work, also work that a `cancel(false)` had let run on. */
  abort(jobs: Holder[], error: Error): void {
    const finished = jobs.filter((job) => isDone(job.cell));
    cancelTogether(() => jobs.forEach((job) => failAndInterrupt(job.cell, error)));
    for (const job of finished) interruptLeftover(job.cell, job.epoch);
  }

  failWaiting(error: Error): void {
    this.abort(this.jobs(), error);
  }

  override close(): void {
    super.close();
    this.cancelQueued();
  }

  protected override take(weight: number): void {
    super.take(weight);
    const job = this.latest!;
    this.excess.delete(job);
    const release = this.slots.take(job);
    if (release) this.releases.set(job.cell, release);
  }

  protected override changed(): void {
    this.latest = undefined;
    this.slots.changed();
  }

  private refuseAsFull(jobs: Holder[]): void {
    this.abort(jobs, queueIsFull(this.label, this.room));
  }
}
