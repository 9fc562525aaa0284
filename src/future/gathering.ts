import { refuse } from '../argument/refuse.js';
import { asObservable } from './as-observable.js';
import { statusOf } from './bypass.js';
import { cancel, type Cancellation, cancellationOf, letGo } from './cancellation.js';
import { cancelTogether } from './cascade.js';
import { Flag } from './flag.js';
import { ListenableFuture, PlainFuture } from './listenable-future.js';
import { listen, type Listener, stopListening, watch } from './listeners.js';
import { takeError } from './outcome.js';
import { copyOutcome, settle } from './settle.js';
import { isThenable, promiseFuture, runTask } from './task-run.js';
import type { FutureInput } from './task.js';
import { inheritWork, remainderOf, type Unfinished, type Work } from './unfinished-work.js';

type Future = ListenableFuture<unknown>;

/** What becomes of the futures that were passed in, if the result is decided without them. */
export type Losers = 'run on' | 'let go' | 'cancel';

export function isInput(value: unknown): value is FutureInput {
  return isThenable(value) || typeof value === 'function' || asObservable(value) !== undefined;
}

export function refuseInput(name: string, value: unknown): never {
  return refuse(name, 'a future, a promise, an Observable or a task', value);
}

class Input implements Listener {
  _next: Listener | undefined = undefined;
  _previous: Listener | undefined = undefined;
  _source: Future | undefined = undefined;

  constructor(
    private readonly gathering: Gathering<unknown>,
    readonly index: number,
  ) {}

  _hear(source: Future): void {
    this.gathering.hear(source, this.index);
  }
}

/** Waits for many inputs on behalf of one future. A subclass says how they decide its result. */
export abstract class Gathering<T> implements Work {
  readonly result: ListenableFuture<T> = new PlainFuture();
  /** Called when the result is decided, to stop whatever feeds inputs. */
  stopFeeding: (() => void) | undefined = undefined;
  /** An `Input` for each that is awaited. Once that is heard, its place is the subclass's to use. */
  protected places: unknown[] = [];
  /** The inputs not heard from yet, and one more until `close`. */
  private awaited = 1;
  private readonly unfinished: Unfinished[] = [];
  private cancellation: Cancellation | undefined = undefined;

  constructor(
    private readonly name: string,
    private readonly losers: Losers,
  ) {
    this.result._work = this;
  }

  /** Takes in an input that is done, while the result is pending. */
  protected abstract take(input: Future, index: number): void;

  /** Settles a result that is still pending when every input has been taken in. */
  protected abstract conclude(): void;

  /** Makes room for one more input, and returns its index. */
  reserve(): number {
    this.awaited++;
    return this.places.push(undefined) - 1;
  }

  /** Waits for all of `inputs`, which are the only ones. It takes the array over, to spare a second one. */
  addAll(inputs: FutureInput[]): void {
    this.places = inputs;
    this.awaited += inputs.length;
    for (let index = 0; index < inputs.length; index++) this.add(inputs[index], index);
    this.close();
  }

  /** Waits for an input, and returns its future. A task or an Observable is started, unless it is too late. */
  add(input: FutureInput, index = this.reserve()): Future {
    const isRunning = input instanceof ListenableFuture || isThenable(input);
    const future =
      input instanceof ListenableFuture ? input : isRunning ? promiseFuture(input) : new PlainFuture();
    if (!isRunning) future._flags |= Flag.Gathered;
    if (this.result._flags & Flag.Done) {
      this.dismiss(future);
      if (remainderOf(future)) inheritWork(this.result, future);
    } else {
      listen(future, (this.places[index] = new Input(this, index)), true);
      if (!isRunning) runTask(future, typeof input === 'function' ? input : () => input);
    }
    return future;
  }

  /** Says that no more inputs will be reserved. */
  close(): void {
    if (--this.awaited === 0 && !(this.result._flags & Flag.Done)) this.conclude();
  }

  hear(input: Future, index: number): void {
    this.places[index] = undefined;
    this.keepUnfinished(input);
    if (this.result._flags & Flag.Done) return this.suppressFailure(input);
    this.take(input, index);
    this.close();
  }

  _release(result: Future): boolean {
    if (this.awaited > 0) cancelTogether(() => this.dismissAll());
    this.places = [];
    if (this.unfinished.length > 0) inheritWork(result, this.unfinished);
    return false;
  }

  _describe(): string {
    return `${this.name} of ${this.places.length}`;
  }

  _inputs(): Future[] {
    return this.places.flatMap((place) => (place instanceof Input && place._source) || []);
  }

  private dismissAll(): void {
    this.stopFeeding?.();
    for (const place of this.places) {
      const future = place instanceof Input && stopListening(place, true);
      if (!future) continue;
      this.dismiss(future);
      this.keepUnfinished(future);
    }
  }

  private dismiss(input: Future): void {
    const flags = this.result._flags;
    const cancellation = (this.cancellation ??= cancellationOf(this.result));
    if (flags & Flag.Ordered) cancel(input, (flags & Flag.Interrupted) !== 0, cancellation);
    else if (flags & Flag.Interrupted || input._flags & Flag.Gathered || this.losers === 'let go')
      letGo(input, cancellation);
    else if (this.losers === 'cancel') cancel(input, true, cancellation);

    if (statusOf(input) !== 0) return this.suppressFailure(input);
    // One watcher is enough, however many combinators a long-lived future loses in.
    if (flags & Flag.Stopped || input._flags & Flag.Dismissed) return;
    input._flags |= Flag.Dismissed;
    watch(input, suppressorFor(cancellation));
  }

  private suppressFailure(input: Future): void {
    suppressorFor((this.cancellation ??= cancellationOf(this.result)))(input);
  }

  private keepUnfinished(input: Future): void {
    const remainder = remainderOf(input);
    if (remainder !== undefined) this.unfinished.push(remainder);
  }
}

/** Made outside the class, so that a loser does not keep the whole gathering alive. */
function suppressorFor(cancellation: Cancellation): (input: Future) => void {
  return (input) => {
    if (input._flags & Flag.Failed) cancellation.suppress(takeError(input));
  };
}

/** Gathers one entry for each input, in order. */
export class ListGathering<T> extends Gathering<T[]> {
  /** @param entryOf - What to list for an input. Without it, its value; and all must succeed. */
  constructor(
    name: string,
    losers: Losers,
    private readonly entryOf?: (input: Future) => unknown,
  ) {
    super(name, losers);
  }

  protected take(input: Future, index: number): void {
    if (this.entryOf) this.places[index] = this.entryOf(input);
    else if (input._flags & Flag.Succeeded) this.places[index] = input._result;
    else copyOutcome(this.result, input);
  }

  protected conclude(): void {
    settle(this.result, Flag.Succeeded, this.places);
  }
}
