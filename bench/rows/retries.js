import { ConstantBackoff, handleAll, retry } from 'cockatiel';
import pRetry from 'p-retry';
import { submitWithRetry } from 'rx-futures';
import { inTurn, items, job, sum } from '../items.js';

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

const WAVE = 10_000;

const inWaves = (start) => async (count) => {
  let total = 0;
  for (let first = 0; first < count; first += WAVE) {
    total += sum(await Promise.all(items(Math.min(WAVE, count - first)).map((item) => start(first + item))));
  }
  return total;
};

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
  {
    ...retryRow(`submitWithRetry, one failure and 1 ms, ${WAVE} at a time`, inWaves, failingOnce),
    share: 0.1,
  },
];
