import { Subject } from 'rxjs';
import { ConcurrencyLimiter } from '../../src/index.js';

export const boom = new Error('boom');

export function explode(): never {
  throw boom;
}

/** A task that runs until the spec ends it, and keeps the signal of each of its runs. */
export function openTask() {
  const signals: AbortSignal[] = [];
  let run: Subject<unknown>;
  return {
    signals,
    task({ signal }) {
      signals.push(signal);
      return (run = new Subject());
    },
    finish(value?) {
      const finishing = run;
      finishing.next(value);
      finishing.complete();
    },
  };
}

/** An executor that runs nothing until `resume()`. */
export function heldExecutor() {
  const executor = new ConcurrencyLimiter({ maxConcurrency: 1 });
  executor.pause();
  return executor;
}
