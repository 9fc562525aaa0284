import { cellOf, isFuture, isObject, isThenable } from './adopt.js';
import { type Cancellation, cancellationOf } from './cancellation.js';
import { whileCancelling } from './cascade.js';
import { type Cell, createCell, type Hearer, type Listener, type Work } from './cell.js';
import { giveUpOn } from './failure-reports.js';
import { Flag } from './flag.js';
import { inheritWork } from './leftover.js';
import { unlink } from './links.js';
import { listen } from './listeners.js';
import { firstToEnd, leavesOnlyPromise, racingCell } from './racing.js';
import { succeed } from './settle.js';
import { passSignals } from './signals.js';
import { cancel, letGo, stopAs } from './stop.js';
import { runTask, type TaskContext } from './task-run.js';

/** What becomes of the futures that were passed in, if the result is decided without them. A race lets them go. */
export type Losers = 'run on' | 'let go' | 'lose the race' | 'cancel';

/** How inputs decide a result. It is asked only while that is pending. */
export interface Judge {
  /** Hears how many inputs there are, if that is known at the start. */
  expect?(count: number): void;
  /** Takes in an input that is done. */
  take(result: Cell, input: Cell, index: number): void;
  /** Takes in the value of an input that has no cell. Without this, it is given one. */
  takeValue?(value: unknown, index: number): void;
  /** Settles a result that every input has left pending. */
  conclude(result: Cell): void;
}

/** What gives a gathering its inputs bit by bit. */
export interface Feed {
  /** Adds the inputs that are running and have needed no cell so far. */
  addRunning(): void;
  /** Called when the result is decided. It may still add those. */
  stop(): void;
}

/** How many inputs that are done may stay listed before they are dropped. */
const SLACK = 32;
const FEW_SIGNALS = 1000;

class Input implements Hearer {
  _next: Listener | undefined = undefined;
  _previous: Listener | undefined = undefined;
  _source: Cell | undefined = undefined;

  /** @param isOwn - Whether the gathering started it. */
  constructor(
    private readonly gathering: Gathering,
    private readonly index: number,
    readonly isOwn: boolean,
  ) {}

  _hear(source: Cell): void {
    this.gathering._take(source, this.index);
  }
}

/** Waits for many inputs on behalf of one cell. */
export class Gathering implements Work {
  readonly result: Cell = createCell(this);
  /** Set while more inputs may come. */
  feed: Feed | undefined = undefined;
  private inputs: Input[] = [];
  private count = 0;
  /** The inputs not heard from yet, and one more until `close`. */
  private awaited = 1;
  private cancellation: Cancellation | undefined = undefined;

  constructor(
    private readonly name: string,
    private readonly losers: Losers,
    private readonly judge: Judge,
  ) {}

  get _onlyWaits(): boolean {
    // Whether a promise in a race has to be waited for is known only once the race is decided.
    const racesPromise = this.losers === 'lose the race' && this._inputs().some(leavesOnlyPromise);
    return this.feed === undefined && !racesPromise;
  }

  /** Makes room for one more input, and returns its index. */
  reserve(): number {
    this.awaited++;
    return this.count++;
  }

  /** Adds `inputs`, which are the only ones. */
  addAll(inputs: readonly unknown[]): void {
    this.count = inputs.length;
    this.awaited += inputs.length;
    this.judge.expect?.(inputs.length);
    for (let index = 0; index < inputs.length; index++) this.add(inputs[index], index);
    this.close();
  }

  /** Waits for a future or a promise, or starts a task or an Observable unless it is too late. Returns its cell. */
  add(input: unknown, index = this.reserve()): Cell {
    if (isThenable(input)) {
      const isRacingPromise = this.losers === 'lose the race' && !isFuture(input);
      return this.addCell(isRacingPromise ? racingCell(input) : cellOf(input), false, index);
    }
    const cell = this.addCell(createCell(), true, index);
    // What is no thenable is a task or an Observable.
    runTask(cell, typeof input === 'function' ? (input as (context: TaskContext) => unknown) : () => input);
    return cell;
  }

  /** @param isOwn - Whether it was started for this gathering, and so is let go with it in any case. */
  addCell(cell: Cell, isOwn: boolean, index = this.reserve()): Cell {
    if (this.result._flags & Flag.Done) {
      this.dismiss(cell, isOwn);
    } else {
      if (this.inputs.length > 2 * this.awaited + SLACK) this.inputs = this.inputs.filter(isListening);
      const input = new Input(this, index, isOwn);
      this.inputs.push(input);
      listen(cell, input);
    }
    return cell;
  }

  /** Takes in an input that has succeeded, and has no cell. */
  addValue(value: unknown, index: number): void {
    if (this.result._flags & Flag.Done) return;
    if (this.judge.takeValue === undefined) {
      const cell = createCell();
      succeed(cell, value);
      return this._take(cell, index);
    }
    this.judge.takeValue(value, index);
    this.close();
  }

  /** Says that no more inputs will be reserved. */
  close(): void {
    if (--this.awaited === 0 && !(this.result._flags & Flag.Done)) this.judge.conclude(this.result);
  }

  _take(input: Cell, index: number): void {
    if (this.result._flags & Flag.Done) return this.leave(input, true);
    inheritWork(this.result, input);
    this.judge.take(this.result, input, index);
    this.close();
  }

  _release(): boolean {
    const { inputs, feed, result } = this;
    const undecided = this.losers === 'lose the race' && result._flags & Flag.Stopped ? this._inputs() : [];
    this.inputs = [];
    this.feed = undefined;
    if (this.awaited === 0) return false;
    // One at a time, in Guava's order: an input that hangs on an earlier one ends as that makes it.
    const dismissAll = (): void => {
      feed?.stop();
      for (const input of inputs) {
        const cell = unlink(input);
        if (cell !== undefined) this.dismiss(cell, input.isOwn);
      }
      const winner = firstToEnd(undecided);
      if (winner) inheritWork(result, winner);
    };
    whileCancelling(dismissAll);
    return false;
  }

  _describe(): string {
    return `${this.name} of ${this.count}`;
  }

  _inputs(): Cell[] {
    if (!(this.result._flags & Flag.Done)) this.feed?.addRunning();
    return this.inputs.flatMap((input) => input._source ?? []);
  }

  private dismiss(input: Cell, isOwn: boolean): void {
    const { losers } = this;
    const flags = this.result._flags;
    const cancellation = (this.cancellation ??= cancellationOf(this.result));
    if (flags & Flag.Stopped) stopAs(this.result, input, cancellation);
    else if (isOwn) letGo(input, cancellation);
    else if (losers === 'cancel') cancel(input, true, cancellation);
    else if (losers !== 'run on') letGo(input, cancellation);
    this.leave(input, isOwn);
  }

  private leave(input: Cell, isOwn: boolean): void {
    input._flags |= Flag.Dismissed;
    giveUpOn(input, (this.cancellation ??= cancellationOf(this.result)));
    if (this.losers !== 'lose the race' || isOwn || !leavesOnlyPromise(input))
      inheritWork(this.result, input);
  }
}

/** The value of an input that succeeded, for a judge who makes it part of the result's. */
export function gatherValue(result: Cell, input: Cell): unknown {
  // Only an object can still depend on a signal, so a long batch need not keep one for each number or text.
  if (isObject(input._result) || (result._signals?.kept?.length ?? 0) < FEW_SIGNALS)
    passSignals(result, input);
  return input._result;
}

function isListening(input: Input): boolean {
  return input._source !== undefined;
}
