import { type SchedulerLike, Subscription } from 'rxjs';
import { type ListenableFuture, PlainFuture } from '../future/listenable-future.js';
import { watch } from '../future/listeners.js';
import { whenEnded } from '../future/unfinished-work.js';
import { type AsyncContext, captureContext, runInContext } from '../runtime/async-context.js';
import { setDelay } from '../scheduler/set-delay.js';

type Future = ListenableFuture<unknown>;

/** How soon a run is asked for. */
export type Urgency = 'after the delay' | 'at once' | 'inline';

/** Folds any number of requests into one run, and never lets two runs overlap. */
export class Coalescer {
  /** The latest run, until its work has really ended. */
  private run: Future | undefined = undefined;
  /** The run that has been asked for and has not started. It has a timer unless another is in flight. */
  private request: { isUrgent: boolean; context: AsyncContext | undefined; timer?: Subscription } | undefined;

  /**
   * @param start - Starts the work that settles `run`.
   * @param onDone - Hears each run's outcome.
   */
  constructor(
    public delay: number,
    private readonly scheduler: SchedulerLike,
    private readonly start: (run: Future) => void,
    private readonly onDone: (run: Future) => void,
  ) {}

  get isActive(): boolean {
    return this.request !== undefined || this.run?.isDone() === false;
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
  withdraw(): Future | undefined {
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
    const run = (this.run = new PlainFuture());
    watch(run, this.onDone);
    whenEnded(run, () => {
      this.run = undefined;
      this.schedule();
    });
    this.start(run);
  }
}
