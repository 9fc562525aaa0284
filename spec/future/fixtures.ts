import { Observable } from 'rxjs';
import { FutureTask, submit } from '../../src/index.js';

/** A task that the spec ends by hand, synchronously, and that tells what has been done to it. */
export function manualWork() {
  let subscriber;
  const work = {
    runs: 0,
    signal: undefined,
    isSubscribed: false,
    task({ signal }) {
      work.runs++;
      work.signal = signal;
      return new Observable((given) => {
        subscriber = given;
        work.isSubscribed = true;
        return () => (work.isSubscribed = false);
      });
    },
    succeed(value) {
      subscriber.next(value);
      subscriber.complete();
    },
    fail: (error) => subscriber.error(error),
  };
  return work;
}

/** Manual work that has been submitted. Its `future` has no owner. */
export function runningWork() {
  const work = manualWork();
  return Object.assign(work, { future: submit(work.task) });
}

/** An executor of a user's own, which keeps no context and runs its tasks when the spec says so. */
export function manualExecutor() {
  const queue = [];
  return {
    queue,
    submit(task) {
      queue.push(new FutureTask(task));
      return queue.at(-1);
    },
    runAll() {
      while (queue.length > 0) queue.shift().run();
    },
  };
}

/** A promise with the functions that settle it. */
export function deferred() {
  const settlers = {};
  const promise = new Promise((resolve, reject) => Object.assign(settlers, { resolve, reject }));
  return { promise, ...settlers };
}

/** The outcome of a future at this moment, or `undefined` while it is pending. It handles a failure. */
export function outcomeNow(future) {
  let outcome;
  if (future.isDone()) future.onComplete((given) => (outcome = given));
  return outcome;
}

export const succeeded = (value) => ({ state: 'succeeded', value });
export const failed = (error) => ({ state: 'failed', error });

/** A function that throws `error`. */
export const throwing = (error) => () => {
  throw error;
};

/** What `takeReports` gives when just these were reported. */
export const only = (reports) => ({ unobserved: [], suppressed: [], thrown: [], ...reports });
