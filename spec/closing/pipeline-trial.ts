import { Observable } from 'rxjs';
import {
  CancellationError,
  ClosingFuture,
  ConcurrencyLimiter,
  SettableFuture,
  submit,
  usingClosingFuture,
} from '../../src/index.js';
import { virtualTime } from '../support/virtual-time.js';

class Failure extends Error {}

/** Builds and runs the pipeline of a plan, and writes down what happened to each step and resource, and when. */
export class Trial {
  steps = [];
  resources = [];
  /** The errors that steps and closes threw, and those that reached a handler or the result. */
  thrown = [];
  seen = [];
  /** When the result came, and its state. */
  ending;
  private events = 0;
  private time = virtualTime();
  private made = [];
  private cancelResult;
  private places = {
    scheduler: this.time.scheduler,
    limiter: new ConcurrencyLimiter({ maxConcurrency: 1 }),
    'short queue': new ConcurrencyLimiter({ maxConcurrency: 1, maxQueueSize: 1 }),
  };

  async run(plan) {
    const last = this.build(plan.last);
    this.finish(last, plan.finish);
    for (const [delay, order] of plan.cancels) this.after(delay, () => this.cancel(order));
    await this.runOut();
    this.cancelResult(true);
    await this.runOut();
  }

  get busySlots() {
    return this.places.limiter.numActive + this.places['short queue'].numActive;
  }

  private async runOut() {
    do {
      this.time.clock.advance(1);
      for (let turn = 0; turn < 60; turn++) await null;
    } while (this.time.scheduler.pending > 0);
  }

  private after(delay, work) {
    return this.time.scheduler.schedule(() => work(), delay);
  }

  private finish(last, how) {
    const end = ({ state, error }) => {
      this.ending = { state, at: ++this.events };
      if (state === 'failed') this.seen.push(error);
    };
    if (how === 'never') {
      this.cancelResult = (interrupts) => this.cancelStep(last, interrupts);
    } else if (how === 'subscription') {
      const subscription = usingClosingFuture(() => this.take(last)).subscribe({
        error: (error) => end({ state: error instanceof CancellationError ? 'cancelled' : 'failed', error }),
      });
      this.cancelResult = () => subscription.unsubscribe();
    } else {
      const step = this.take(last);
      const result = how === 'future' ? step.finishToFuture() : step.finishToValueAndCloser();
      this.cancelResult = (interrupts) => result.cancel(interrupts);
      result.onComplete((outcome) => {
        if (how === 'future' || outcome.state !== 'succeeded') end(outcome);
        else this.after(2, () => outcome.value.closeAsync().onComplete(end));
      });
    }
  }

  private cancel({ target, interrupts }) {
    if (target === null) this.cancelResult?.(interrupts);
    else if (this.made.length > 0) this.cancelStep(this.made[target % this.made.length], interrupts);
  }

  private cancelStep(step, interrupts) {
    step.closesAlone ||= !step.isTaken;
    step.handle.cancel(interrupts);
  }

  /** A step that is cancelled before anything derives from it is a whole pipeline, and closes as one. */
  private take(step) {
    step.closesAlone ||= String(step.handle) === 'ClosingFuture[cancelled]';
    step.isTaken = true;
    return step.handle;
  }

  private build(plan, enclosing?) {
    const step = { id: this.steps.length, enclosing, starts: 0 };
    this.steps.push(step);
    step.inputs = (plan.inputs ?? []).map((input) => this.build(input, enclosing));
    for (const input of step.inputs) input.taker = step;
    const inputs = step.inputs.map((input) => this.take(input));
    step.handle = this.link(plan, inputs, (closer) => this.work(step, plan, closer));
    this.made.push(step);
    return step;
  }

  private link({ kind, nested, where: place }, inputs, work) {
    const form = nested ? 'Async' : '';
    // A step holds its slot while its nested pipeline runs, so the two cannot share a limiter of one.
    const isLimited = place === 'limiter' || place === 'short queue';
    const where = nested && isLimited ? new ConcurrencyLimiter({ maxConcurrency: 1 }) : this.places[place];
    const handle = (closer, error) => (this.seen.push(error), work(closer));
    const peek = (closer, peeker) => {
      for (const input of inputs) {
        try {
          peeker.getDone(input);
        } catch (error) {
          this.seen.push(error.cause);
        }
      }
      return work(closer);
    };
    if (kind === 'from') return ClosingFuture.from(submit(({ signal }) => work({ signal })));
    if (kind === 'submit') return ClosingFuture[`submit${form}`](work, where);
    if (kind === 'transform') return inputs[0][`transform${form}`](work, where);
    if (kind.startsWith('when')) return ClosingFuture[kind](inputs)[`call${form}`](peek, where);
    return inputs[0][`catching${form}`](
      kind === 'catch failure' ? Failure : CancellationError,
      handle,
      where,
    );
  }

  private work(step, plan, closer) {
    step.starts++;
    step.startedAt = ++this.events;
    const stop = () => (step.endedAt ??= ++this.events);
    const act = (resources, isLast) => {
      if (plan.cancels && plan.cancelsLast === isLast) this.cancel(plan.cancels);
      if (closer.eventuallyClose) for (const resource of resources) this.open(step, resource, closer);
    };
    act(plan.opens, false);
    if (plan.nested) {
      const nested = this.build(plan.nested, step);
      nested.taker = step;
      act(plan.opensLast, true);
      stop();
      return this.take(nested);
    }
    const end = () => {
      act(plan.opensLast, true);
      // An Observable that cancels its own pipeline has been unsubscribed from, and can say no more.
      if (step.endedAt) return;
      stop();
      if (plan.ends === 'failure') throw this.failure(`step ${step.id}`);
      if (plan.ends === 'cancellation') throw new CancellationError();
    };
    const delayed = (signal?) =>
      new Promise((resolve) => {
        this.after(plan.delay, resolve);
        signal?.addEventListener('abort', resolve);
      }).then(() => (signal?.aborted ? (stop(), signal.throwIfAborted()) : end()));
    if (plan.runsAs === 'return') return end();
    if (plan.runsAs === 'deaf promise') return delayed();
    if (plan.runsAs === 'heedful promise') return delayed(closer.signal);
    if (plan.runsAs === 'future') return submit(() => delayed()).map(() => 0);
    return this.observable(plan.delay, end, stop, () => (step.endedAt = undefined));
  }

  /** The step has ended unless its Observable is subscribed to, which that of a cancelled step never is. */
  private observable(delay, end, stop, resume) {
    stop();
    return new Observable((subscriber) => {
      resume();
      subscriber.add(stop);
      return this.after(delay, () => {
        try {
          subscriber.next(end());
          subscriber.complete();
        } catch (error) {
          subscriber.error(error);
        }
      });
    });
  }

  private open(step, { closesBy, delay, fails }, closer) {
    const resource = { id: this.resources.length, step, closes: 0, fails };
    // What comes from a step that has ended is closed, but too late to take its place in the order.
    resource.isStray = step.endedAt !== undefined;
    this.resources.push(resource);
    const end = () => {
      resource.closedAt = ++this.events;
      if (fails) throw this.failure(`close ${resource.id}`);
    };
    closer.eventuallyClose(resource, () => {
      resource.closes++;
      resource.closingAt = ++this.events;
      if (closesBy === 'return') return end();
      if (closesBy === 'promise') return new Promise((resolve) => this.after(delay, resolve)).then(end);
      const timer = new SettableFuture();
      this.after(delay, () => timer.set(0));
      return timer.map(end);
    });
  }

  private failure(message) {
    this.thrown.push(new Failure(message));
    return this.thrown.at(-1);
  }
}
