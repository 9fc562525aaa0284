import {
  cancel,
  type Cell,
  endWork,
  isDone,
  listen,
  markHandedOn,
  namedAfter,
  passCancellation,
  unlink,
} from '../engine/index.js';
import type { SubmitOptions, Task, Where } from '../future/task.js';
import { submitTo } from '../future/where.js';
import { type AsyncContext, captureContext } from '../runtime/async-context.js';
import { Job, jobOf } from './job.js';
import type { JobQueue } from './job-queue.js';

/** One handing on of a job. Its cell is known once the executor's `submit` has returned. */
interface Relay {
  cell: Cell | undefined;
}

/** A job that goes on to an executor once it has its slots. Until it really starts, it can be called back. */
export class RelayedJob extends Job {
  private relay: Relay | undefined = undefined;
  /** How many calls of the executor's `submit` are on the stack. The task may be running in one. */
  private submits = 0;
  /** Kept for as long as it may have to queue again. */
  private context: AsyncContext | undefined = undefined;

  /** @param passedOn - What the executor is told of the task. */
  constructor(
    queue: JobQueue,
    task: Task,
    weight: number,
    private readonly executor: Where,
    private readonly passedOn: SubmitOptions & { priority: number | undefined },
  ) {
    super(queue, task, weight);
  }

  /** The job that it became in a wider limiter. */
  get successor(): Job | undefined {
    return this.relay?.cell && jobOf(this.relay.cell);
  }

  /** Takes it out of the executor, gives back its slots, and makes it the next to get them. */
  recall(): void {
    if (this.isEnding()) return;
    const handed = unlink(this.cell);
    this.stage = 'waiting';
    this.relay = undefined;
    this._context = this.context;
    this.queue.handedOn!.delete(this);
    this.queue.noteNoStart(this._weight);
    this.queue.free(this._weight);
    this.queue.enqueue(this, this.passedOn.priority ?? 0, true);
    if (handed) cancel(handed);
    this.noteMove();
  }

  override setPriority(priority: number): boolean {
    if (this.stage === 'started' || isDone(this.cell)) return false;
    this.passedOn.priority = priority;
    if (this.stage === 'waiting') super.setPriority(priority);
    else this.successor?.setPriority(priority);
    return true;
  }

  override _release(): boolean {
    return this.submits > 0;
  }

  override _beforeListeners(): void {
    // What others started while it waited further on is not its own.
    this.epoch = this.successor?.epoch || this.epoch;
    this.queue.handedOn?.delete(this);
    this.relay = this.context = undefined;
    super._beforeListeners();
  }

  protected override describeRun(): string {
    return 'running';
  }

  protected override launch(task: Task): void {
    const relay: Relay = (this.relay = { cell: undefined });
    this.context = captureContext();
    (this.queue.handedOn ??= new Set()).add(this);
    // An executor of the user's may run a task that has been called back or cancelled.
    const start: Task = (context) => (this.begin(relay) ? task(context) : undefined);
    this.submits++;
    const handed = (relay.cell = submitTo(this.executor, namedAfter(task, start), { ...this.passedOn }));
    this.submits--;
    markHandedOn(handed);
    if (isDone(this.cell)) {
      passCancellation(this.cell, handed);
      if (this.submits === 0) endWork(this.cell);
    } else if (this.relay === relay) {
      const { successor } = this;
      if (successor && !isDone(handed)) successor.predecessor = this;
      listen(handed, this.cell);
    } else {
      cancel(handed);
    }
  }

  /** Whether it is done here or further on, though it may not have been told yet. */
  private isEnding(): boolean {
    const { successor, relay } = this;
    if (isDone(this.cell)) return true;
    return successor instanceof RelayedJob ? successor.isEnding() : !!relay?.cell && isDone(relay.cell);
  }

  private begin(relay: Relay): boolean {
    if (this.relay !== relay || isDone(this.cell)) return false;
    // An executor that retries calls it again.
    if (this.stage === 'started') return true;
    this.queue.handedOn!.delete(this);
    this.context = undefined;
    this.noteStart();
    return true;
  }
}
