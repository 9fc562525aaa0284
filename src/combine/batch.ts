import {
  asObservable,
  beginEpoch,
  type Cell,
  cellOfRun,
  copyOutcome,
  type Feed,
  type Gathering,
  type IndexedContext,
  isDone,
  isThenable,
  ItemRun,
  namedAfter,
  reject,
  type RunHost,
  startItem,
  stateOf,
  watch,
} from '../engine/index.js';
import { ListenableFuture } from '../future/listenable-future.js';
import { submit } from '../future/submit.js';
import type { Executor, Task } from '../future/task.js';
import { submitTo } from '../future/where.js';
import { LimitedMerge, type MergeClient, type Slot } from '../limit/limited-merge.js';
import { type AsyncContext, captureContext, runInContext } from '../runtime/async-context.js';
import { append, remove } from '../runtime/linked-list.js';
import { type Consumer, Reader, type Source } from './reader.js';

/** What a batch does with the items that it reads. */
export interface BatchPlan {
  /** The task for an item. */
  readonly project: (item: never, context: IndexedContext) => unknown;
  /** Gives an item its index in the gathering. It may throw for one that is of no use. */
  indexOf(item: unknown, position: number): number;
  /** Whether an item is a future or a promise, and so is only waited for. */
  isRunning(item: unknown): boolean;
  /** What descriptions call the task of an item. */
  nameOf(item: unknown): { readonly name: string };
}

/** An item that has been let in. */
class Entry implements RunHost {
  _next: Entry | undefined = undefined;
  _previous: Entry | undefined = undefined;
  run: ItemRun | undefined = undefined;
  value: unknown = undefined;
  readonly epoch = beginEpoch();

  constructor(
    private readonly batch: Batch,
    readonly slot: Slot<Entry>,
    readonly index: number,
  ) {}

  takeValue(value: unknown): void {
    this.run = undefined;
    this.value = value;
    this.slot.next(this);
  }

  takeCell(cell: Cell): void {
    this.batch.gather(this, cell);
  }
}

/** Feeds a gathering through a limited merge, reading an item only when there is room for it. */
export class Batch implements MergeClient<unknown, Entry>, Consumer, Feed {
  private readonly merge: LimitedMerge<unknown, Entry>;
  private readonly reader: Reader;
  private readonly executor: Executor | undefined;
  private readonly context: AsyncContext | undefined = captureContext();
  /** The list of the entries whose task this batch runs itself, and that are not through. */
  private running: Entry | undefined = undefined;
  private position = 0;
  /** The item that is in the executor's queue. The next is read only when it has left that. */
  private queuedIndex: number | undefined = undefined;

  constructor(
    private readonly gathering: Gathering,
    source: Source,
    limit: number | Executor,
    private readonly plan: BatchPlan,
  ) {
    this.executor = typeof limit === 'number' ? undefined : limit;
    this.merge = new LimitedMerge(this, typeof limit === 'number' ? limit : Infinity);
    this.reader = new Reader(source, this);
  }

  get wantsMore(): boolean {
    return this.queuedIndex === undefined && !isDone(this.gathering.result) && this.merge.hasRoom;
  }

  start(): void {
    if (isDone(this.gathering.result)) return this.stop();
    this.gathering.feed = this;
    this.reader.read();
  }

  addRunning(): void {
    while (this.running) cellOfRun(this.running.run!);
  }

  stop(): void {
    this.addRunning();
    this.merge.close();
    this.reader.close();
  }

  take(item: unknown): void {
    if (!isDone(this.gathering.result)) this.merge.offer(item);
    else if (this.plan.isRunning(item)) this.gathering.add(item);
  }

  end(): void {
    this.gathering.close();
  }

  fail(error: unknown): void {
    reject(this.gathering.result, error);
  }

  admit(item: unknown): void {
    const { gathering, plan, executor } = this;
    const index = plan.indexOf(item, this.position++);
    if (plan.isRunning(item)) return this.holdPlace(undefined, gathering.add(item, index), beginEpoch());
    if (executor) return this.submit(item, index, executor);
    const entry = new Entry(this, this.merge.takeSlot(), index);
    this.running = append(this.running, entry);
    startItem((entry.run = new ItemRun(index, entry)), plan.project, item, plan.nameOf(item));
  }

  next(entry: Entry): void {
    this.running = remove(this.running!, entry);
    this.gathering.addValue(entry.value, entry.index);
    this.merge.leave(entry.slot);
    this.merge.drain();
  }

  onRoom(): void {
    // eslint-disable-next-line @typescript-eslint/unbound-method -- called on the reader
    if (this.reader.isIdle) runInContext(this.context, this.reader.read, this.reader);
  }

  /** Hands a run that has come to need a cell over to the gathering. */
  gather(entry: Entry, cell: Cell): void {
    this.running = remove(this.running!, entry);
    this.holdPlace(entry.slot, this.gathering.addCell(cell, true, entry.index), entry.epoch);
  }

  private holdPlace(slot: Slot<Entry> | undefined, cell: Cell, epoch: number): void {
    watch(cell, () => {
      this.merge.leave(slot, cell, epoch);
      this.merge.drain();
    });
  }

  /** The item is an ordinary task of the executor, except that a refusal fails the whole batch. */
  private submit(item: unknown, index: number, executor: Executor): void {
    const { gathering, plan } = this;
    let slot: Slot<Entry> | undefined;
    let isOver = false;
    const task: Task = (own) => {
      // An executor of the user's may run a task that has been cancelled.
      if (isOver || isDone(gathering.result)) return undefined;
      slot ??= this.merge.takeSlot();
      const result = this.setGoing(plan.project(item as never, indexed(own, index)));
      // What has ended already may decide the batch, so the next item waits until the gathering has heard it.
      if (result instanceof ListenableFuture ? !result.isDone() : isThenable(result)) this.leaveQueue(index);
      return result;
    };
    this.queuedIndex = index;
    const cell = submitTo(executor, namedAfter(plan.nameOf(item), task));
    watch(cell, () => !slot && stateOf(cell) === 'failed' && copyOutcome(gathering.result, cell));
    watch(gathering.addCell(cell, true, index), () => {
      isOver = true;
      this.merge.leave(slot);
      this.leaveQueue(index);
    });
  }

  /** Subscribes to an Observable now, since the executor would do so only after the next item has started. */
  private setGoing(result: unknown): unknown {
    if (isThenable(result) || !asObservable(result)) return result;
    return isDone(this.gathering.result) ? undefined : submit(() => result);
  }

  private leaveQueue(index: number): void {
    if (this.queuedIndex !== index) return;
    this.queuedIndex = undefined;
    this.merge.drain();
  }
}

function indexed(own: Parameters<Task>[0], index: number): IndexedContext {
  return {
    index,
    get signal() {
      return own.signal;
    },
  };
}
