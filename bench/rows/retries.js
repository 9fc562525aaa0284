import { ConstantBackoff, handleAll, retry } from 'cockatiel';
import pRetry from 'p-retry';
import { submitWithRetry } from 'rx-futures';
import { atOnce, inTurn, job } from '../items.js';

// Each allows three attempts, 1 ms apart. The peers count retries, not attempts.
const ourOptions = { maxAttempts: 3, delay: 1, factor: 1, jitter: 'none' };
const pRetryOptions = { retries: 2, minTimeout: 1, factor: 1 };
const policy = retry(handleAll, { maxAttempts: 2, backoff: new ConstantBackoff(1) });

/** Made once, since capturing a stack for each failure would take more time than the retry. */
const failure = new Error('The first attempt fails');

function failingOnce(item) {
  let attempts = 0;
  return async () => {
    if (++attempts === 1) throw failure;
    return attempts === 2 ? item : NaN;
  };
}

const retryRow = (name, drive, taskOf) => ({
  name,
  ours: drive((item) => submitWithRetry(taskOf(item), ourOptions)),
  peers: [
    { name: 'cockatiel', run: drive((item) => policy.execute(taskOf(item))) },
    { name: 'p-retry', run: drive((item) => pRetry(taskOf(item), pRetryOptions)) },
  ],
});

export const retryRows = [
  retryRow('submitWithRetry, no failure, one after another', inTurn, (item) => () => job(item)),
  retryRow('submitWithRetry, one failure and 1 ms, all at once', atOnce, failingOnce),
];
