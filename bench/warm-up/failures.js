export const failure = new Error('A failure that the warm-up expects');

export async function fail() {
  throw failure;
}

/** A task that fails at first, and then gives `item`. */
export function flaky(item) {
  let attempts = 0;
  return async () => (++attempts === 1 ? fail() : item);
}

/** Work that ends only when it is aborted. */
export const untilAborted = (signal) =>
  new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)));

/** Gives `item` if `work` fails or is cancelled, and spoils the sum if it succeeds. */
export const ifRejected = (work, item) =>
  work.then(
    () => NaN,
    () => item,
  );
