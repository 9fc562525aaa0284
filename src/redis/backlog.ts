import { checkCount } from '../argument/checks.js';
import { failAndInterrupt } from '../future/cancellation.js';
import { cancelTogether } from '../future/cascade.js';
import { CapacityReachedError, RejectedExecutionError } from '../future/errors.js';
import type { ListenableFuture } from '../future/listenable-future.js';
import type { Resolved, Task } from '../future/task.js';
import { whenEnded } from '../future/unfinished-work.js';
import { Dispatcher, type LimitedSubmitOptions, type LimiterOptions } from '../limit/dispatcher.js';
import { SlotQueue, type Ticket } from '../limit/slot-queue.js';

export type Holder = ListenableFuture<unknown>;
export type BacklogOptions = LimiterOptions & { maxQueueSize?: number };

export interface Slots {
  readonly spare: number;
  readonly mayBeFree: number;
  take(holder: Holder): (() => void) | undefined;
  changed(): void;
}

export class Backlog extends SlotQueue {
  private readonly dispatcher: Dispatcher;
  private readonly room: number;
  private excess: Holder[] = [];
  private isClosed = false;
  private last: Holder | undefined;

  constructor(
    kind: string,
    options: BacklogOptions,
    private readonly slots: Slots,
  ) {
    const dispatcher = new Dispatcher(kind, options);
    super(0, Infinity, dispatcher.label, () => slots.changed());
    this.dispatcher = dispatcher;
    this.room = checkCount(options.maxQueueSize ?? Infinity, 'maxQueueSize', 0);
  }
  override get freeSlots(): number {
    return this.slots.spare;
  }
  submit<R>(task: Task<R>, options?: LimitedSubmitOptions): ListenableFuture<Resolved<R>> {
    return this.dispatcher.submit(this, task, options);
  }
  override enter(ticket: Ticket, priority?: number): boolean {
    const job = (this.last = ticket as unknown as Holder);
    if (this.isClosed)
      return (failAndInterrupt(job, new RejectedExecutionError(`${this.label} is closed`)), true);
    if (this.queued >= this.room + this.slots.mayBeFree) return false;
    if (this.queued >= this.room) this.excess.push(job);
    return super.enter(ticket, priority);
  }
  override leave(ticket: Ticket): void {
    super.leave(ticket);
    this.last = ticket as unknown as Holder;
  }
  protected override take(): void {
    const release = this.slots.take(this.last!);
    if (release) whenEnded(this.last!, release);
  }
  refuseExcess(): void {
    for (const job of this.excess.splice(0).reverse())
      if (this.queued > this.room && (job as unknown as Ticket)._lane)
        failAndInterrupt(job, new CapacityReachedError('full'));
  }
  abort(holders: Holder[], error: Error): void {
    cancelTogether(() => holders.forEach((holder) => holder.isDone() || failAndInterrupt(holder, error)));
  }
  failWaiting(error: Error): void {
    this.abort(this.waiting() as unknown as Holder[], error);
  }
  close(): void {
    this.isClosed = true;
    cancelTogether(() => (this.waiting() as unknown as Holder[]).forEach((job) => job.cancel()));
  }
}
