import { SettableFuture, submit } from '../../src/index.js';

/** An executor as a user might write it: it calls each task when it is told to, even one that was cancelled. */
export function carelessExecutor() {
  const turns = [];
  const futures = [];
  const runNext = () => turns.shift()();
  return {
    /** What it has handed out. */
    futures,
    runNext,
    runAll() {
      while (turns.length > 0) runNext();
    },
    submit(task) {
      const future = new SettableFuture();
      futures.push(future);
      turns.push(() => future.setFuture(submit(task)));
      return future;
    },
  };
}
