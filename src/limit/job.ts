import type { Subscription } from 'rxjs';
import {
  beginEpoch,
  type Cell,
  createCell,
  describeWork,
  failAndInterrupt,
  type Hooks,
  hooksOf,
  isDone,
  runTask,
  tellEndWatchers,
  timedOut,
  type Work,
} from '../engine/index.js';
import type { Task } from '../future/task.js';
import type { AsyncContext } from '../runtime/async-context.js';
import { setDelay } from '../scheduler/set-delay.js';
import type { JobQueue } from './job-queue.js';
import type { Lane, Ticket } from './slot-queue.js';

/** A job's time limits, and the timer of the one that is counting. */
interface Deadlines {
  readonly timeout: number;
  timer?: Subscription;
}

/** A task that was submitted to a limiter. It is the work of its cell until it starts. */
export class Job implements Ticket, Work, Hooks {
  _next: Ticket | undefined = undefined;
  _previous: Ticket | undefined = undefined;
  _lane: Lane | undefined = undefined;
  _context: AsyncContext | undefined = undefined;
  readonly cell: Cell = createCell(this, this);
  /** That in which its task began. */
  epoch = 0;
  /** The job of a narrower limiter that it stands for. */
  predecessor: Job | undefined = undefined;
  protected stage: 'waiting' | 'admitted' | 'started' = 'waiting';
  private deadlines: Deadlines | undefined = undefined;

  constructor(
    readonly queue: JobQueue,
    protected task: Task | undefined,
    readonly _weight: number,
  ) {}

  get _taskName(): string | undefined {
    return this.task?.name;
  }

  limitTime(timeout: number, queueTimeout: number): void {
    this.deadlines = { timeout };
    this.expireIn(queueTimeout, 'The wait for');
  }

  waitsIn(queue: JobQueue): boolean {
    return this.queue === queue && this._lane !== undefined;
  }

  /** Returns false if it is too late. */
  setPriority(priority: number): boolean {
    if (this._lane === undefined || isDone(this.cell)) return false;
    if (this._lane._key === -priority) return true;
    this.queue.leave(this);
    this.queue.enqueue(this, priority);
    this.queue.drain();
    return true;
  }

  _admit(): void {
    this.stage = 'admitted';
    this.epoch = beginEpoch();
    // Its cancellation may be waiting to be told.
    if (isDone(this.cell)) return;
    this.launch(this.task!);
    this.noteMove();
  }

  _release(): boolean {
    return false;
  }

  _beforeListeners(): void {
    const { queue, _weight: weight } = this;
    this.deadlines?.timer?.unsubscribe();
    this.task = this._context = this.deadlines = this.predecessor = undefined;
    if (this._lane) queue.leave(this);
    if (this.stage === 'admitted') queue.noteNoStart(weight);
    if (this.stage !== 'waiting') queue.free(weight, this.cell, this.epoch);
  }

  _afterListeners(): void {
    this.queue.drain();
  }

  _describe(): string {
    if (this.stage === 'waiting') return `queued in ${this.queue.owner.label}`;
    return `${this.describeRun()} in ${this.queue.owner.label}`;
  }

  protected describeRun(): string {
    return describeWork(this.cell) ?? 'running';
  }

  protected launch(task: Task): void {
    this.noteStart();
    runTask(this.cell, task);
  }

  /** The task is about to be called. */
  protected noteStart(): void {
    this.stage = 'started';
    this.queue.noteStart(this._weight);
    if (this.deadlines) this.expireIn(this.deadlines.timeout, 'A task of');
    this.task = undefined;
  }

  /** A slot that is held until it ends has to look again, since it may now be waiting for that very slot. */
  protected noteMove(): void {
    tellEndWatchers(this.cell);
    this.predecessor?.noteMove();
  }

  private expireIn(delay: number, what: string): void {
    const { cell, deadlines, _taskName: name } = this;
    const { label, scheduler } = this.queue.owner;
    deadlines!.timer?.unsubscribe();
    deadlines!.timer = setDelay(scheduler, delay, () =>
      failAndInterrupt(cell, timedOut(`${what} ${label}`, delay, cell, name)),
    );
  }
}

export function jobOf(cell: Cell): Job | undefined {
  const hooks = hooksOf(cell);
  return hooks instanceof Job ? hooks : undefined;
}
