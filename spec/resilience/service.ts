import { SettableFuture, submit } from '../../src/index.js';
import { deferred } from '../future/fixtures.js';

/** A service whose calls the spec answers by hand, synchronously. */
export function manualService() {
  const calls = [];
  function task({ signal, attempt }) {
    const answer = new SettableFuture();
    calls.push({
      signal,
      attempt,
      succeed: (value) => answer.set(value),
      fail: (error) => answer.setException(error),
    });
    // A derived future has no owner, so a loss of interest ends it.
    return answer.map((value) => value);
  }
  return { calls, task };
}

/** A service that ignores aborts: each call's promise runs on until the spec settles it. */
export function stubbornService() {
  const calls = [];
  return { calls, task: ({ signal }) => calls[calls.push({ signal, ...deferred() }) - 1].promise };
}

/** An executor as one writes it to trace tasks. It awaits the task, so only its signal can stop that. */
export const awaitingExecutor = {
  submit: (task, options) => submit(async (context) => await task(context), options),
};

export const ignore = () => {};
