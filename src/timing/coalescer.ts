import { type SchedulerLike, Subscription } from 'rxjs';
import { beginEpoch, type Cell, createCell, isDone, watch, whenEnded } from '../engine/index.js';
import { type AsyncContext, captureContext, runInContext } from '../runtime/async-context.js';
import { setDelay } from '../scheduler/set-delay.js';

/** How soon a run is asked for. */
export type Urgency = 'after the delay' | 'at once' | 'inline';

/** Folds any number of requests into one run, and never lets two runs overlap. */
export class Coalescer {
  /** The latest run, until its work has really ended. */
  private run: Cell | undefined = undefined;
  /** The run that has been asked for and has not started. It has a timer unless another is in flight. */
  private request: { isUrgent: boolean; context: AsyncContext | undefined; timer?: Subscription } | undefined;

  /**
   * @param start - Starts the work that settles `run`.
   * @param onDone - Hears each run's outcome.
   */
  constructor(
    public delay: number,
    private readonly scheduler: SchedulerLike,
    private readonly start: (run: Cell) => void,
    private readonly onDone?: (run: Cell) => void,
  ) {}

  get isActive(): boolean {
    return this.request !== undefined || (this.run !== undefined && !isDone(this.run));
  }

  ask(urgency: Urgency): void {
    if (urgency === 'inline' && !this.run) return this.runNow();
    const isUrgent = urgency !== 'after the delay';
    if (this.request && (this.request.isUrgent || !isUrgent)) return;
    this.withdraw();
    this.request = { isUrgent, context: captureContext() };
    if (!this.run) this.schedule();
  }

  /** Drops the run that was asked for, and returns the one in flight for the caller to stop. */
  withdraw(): Cell | undefined {
    this.request?.timer?.unsubscribe();
    this.request = undefined;
    return this.run;
  }

  private schedule(): void {
    const { request } = this;
    if (!request) return;
    const timer = (request.timer = new Subscription());
    const arm = (): void =>
      timer.add(setDelay(this.scheduler, request.isUrgent ? 0 : this.delay, () => this.runNow()));
    runInContext(request.context, arm, undefined);
  }

  private runNow(): void {
    this.withdraw();
    const run = (this.run = createCell());
    if (this.onDone) watch(run, this.onDone);
    whenEnded(run, beginEpoch(), () => {
      this.run = undefined;
      this.schedule();
    });
    this.start(run);
  }
}
