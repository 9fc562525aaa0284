import { type SchedulerAction, Subscription } from 'rxjs';
import { refuse } from '../argument/refuse.js';
import { type AsyncContext, captureContext, runInContext } from '../runtime/async-context.js';
import { inspectKey } from '../runtime/inspect-key.js';
import { callGuarded, reportError } from '../runtime/report-error.js';
import type { Timeline, TimelineEntry } from './timeline.js';

/** One piece of scheduled work, as RxJS's operators expect it. */
export class TimedAction<T> extends Subscription implements SchedulerAction<T>, TimelineEntry {
  _key = Infinity;
  _order = 0;
  _index = -1;
  _delay = 0;
  _ahead: this | undefined = undefined;
  _behind: this | undefined = undefined;
  private state: T | undefined = undefined;
  private context: AsyncContext | undefined = undefined;

  constructor(
    private timeline: Timeline,
    private work: ((this: SchedulerAction<T>, state?: T) => void) | undefined,
  ) {
    super();
  }

  [inspectKey](): string {
    return `Action[${this.closed ? 'closed' : `${this._delay} ms`}]`;
  }

  schedule(state?: T, delay?: number): this {
    delay ??= 0;
    if (typeof delay !== 'number' || isNaN(delay)) refuse('delay', 'a number', delay);
    if (this.closed) return this;
    const isRunning = this.timeline.running === this;
    const wasWaiting = this.withdraw();
    const keepsPhase = isRunning && !wasWaiting && delay > 0 && delay === this._delay;
    if (!isRunning) this.timeline = this.timeline.owner._currentTimeline();
    const now = this.timeline.clock.monotonic();
    this._key = keepsPhase ? nextTick(this._key, delay, now) : now + Math.max(delay, 0);
    this._delay = delay;
    this.state = state;
    this.context = captureContext();
    this.timeline.add(this, now);
    return this;
  }

  override unsubscribe(): void {
    this.withdraw();
    this.work = this.state = this.context = undefined;
    super.unsubscribe();
  }

  _run(): void {
    // eslint-disable-next-line @typescript-eslint/unbound-method -- called on `this`
    runInContext(this.context, this.callWork, this);
  }

  private callWork(): void {
    try {
      this.work!(this.state);
    } catch (error) {
      reportError(error);
      callGuarded(() => this.unsubscribe());
    }
  }

  /** Drops the pending run, and returns whether there was one. */
  private withdraw(): boolean {
    const isWaiting = this._index >= 0 || !!this._ahead;
    if (isWaiting) this.timeline.remove(this);
    return isWaiting;
  }
}

/** The first of `last + n * period` that is still ahead: ticks missed in a stall are dropped. */
function nextTick(last: number, period: number, now: number): number {
  return last + (Math.floor((now - last) / period) + 1) * period;
}
