import { distinctUntilChanged, Observable, type SchedulerLike, Subject, type Subscription } from 'rxjs';
import { monotonicTime, setDelay } from '../scheduler/set-delay.js';
import { FailureWindow } from './failure-window.js';

/** Closed lets every task run, open none, and half-open one at a time. */
export type CircuitState = 'closed' | 'open' | 'half-open';

/**
 * The state machine of a breaker. It turns half-open by being asked late enough, so it needs no timer.
 * @internal
 */
export class Circuit {
  readonly state$ = new Observable<CircuitState>((subscriber) => {
    let timer: Subscription | undefined;
    // Each subscriber reads the state for itself, so one that changes it leaves no other with a stale one.
    const tell = (): void => {
      const { state } = this;
      timer?.unsubscribe();
      if (state === 'open') subscriber.add((timer = setDelay(this.scheduler, this.timeLeft(), tell)));
      subscriber.next(state);
    };
    subscriber.add(this.changes.subscribe(tell));
    tell();
  }).pipe(distinctUntilChanged());

  private readonly changes = new Subject<void>();
  private readonly window: FailureWindow;
  /** Unset while it is closed. */
  private openUntil: number | undefined = undefined;
  private isProbing = false;
  /** Goes up whenever it opens or closes. */
  private generation = 0;

  constructor(
    private readonly limits: {
      failureRate: number;
      windowSize: number;
      minimumCalls: number;
      openFor: number;
    },
    private readonly scheduler: SchedulerLike,
  ) {
    this.window = new FailureWindow(limits.windowSize);
  }

  get state(): CircuitState {
    if (this.openUntil === undefined) return 'closed';
    return this.timeLeft() > 0 ? 'open' : 'half-open';
  }

  get admitsCall(): boolean {
    return !this.isProbing && this.state !== 'open';
  }

  /** Notes the start of a call that it admits, and returns what to give to `endCall`. */
  beginCall(): number {
    const { generation } = this;
    if (this.openUntil !== undefined) {
      this.isProbing = true;
      // A watcher's timer may be late.
      this.changes.next();
    }
    return generation;
  }

  /** @param hasFailed - Is `undefined` for a call that counts for nothing. */
  endCall(generation: number, hasFailed: boolean | undefined): void {
    if (generation !== this.generation) return;
    this.isProbing = false;
    if (hasFailed === undefined) return;
    if (this.openUntil !== undefined) return hasFailed ? this.open() : this.close();
    const { window, limits } = this;
    window.add(hasFailed);
    if (window.calls >= limits.minimumCalls && window.failureRate >= limits.failureRate) this.open();
  }

  close(): void {
    this.beginGeneration(undefined);
  }

  private open(): void {
    this.beginGeneration(monotonicTime(this.scheduler) + this.limits.openFor);
  }

  private beginGeneration(openUntil: number | undefined): void {
    this.generation++;
    this.openUntil = openUntil;
    this.isProbing = false;
    this.window.clear();
    this.changes.next();
  }

  private timeLeft(): number {
    return this.openUntil! - monotonicTime(this.scheduler);
  }
}
