import {
  CircuitBreaker,
  isTransientHttpError,
  repeatEvery,
  submitWithRetry,
} from 'rx-futures';
import type { Observable } from 'rxjs';
import type { Call } from './call.js';

export const breaker = new CircuitBreaker({
  windowSize: 6,
  openFor: { seconds: 4 },
  isFailure: isTransientHttpError,
});

// Cancelling aborts the attempt, or ends the pause.
export const send = (call: Call, signal: AbortSignal) =>
  submitWithRetry(({ signal }) => call.attempt(signal), {
    executor: breaker,
    attemptTimeout: 800,
    maxAttempts: 3,
    delay: 400,
    jitter: 'none',
    retryIf: isTransientHttpError,
    onRetry: ({ delay }) => call.pause(delay),
    signal,
  });

// Nothing is sent while nobody is looking.
export const everySecond = (
  task: () => void,
  activeWhile: Observable<boolean>,
  signal: AbortSignal,
) => repeatEvery({ seconds: 1 }, task, { activeWhile, signal });
