import type { SchedulerLike, Subscription } from 'rxjs';
import { checkCount, checkOptionalFunction } from '../argument/checks.js';
import { refuse } from '../argument/refuse.js';
import { isCancellation, RejectedExecutionError } from '../engine/index.js';
import { callGuarded } from '../runtime/report-error.js';
import { schedulerOf, type SchedulerOptions, setDelay } from '../scheduler/set-delay.js';
import { type Duration, toMilliseconds } from '../time/duration.js';

/** Whether to try again, and when. If `retryIf` or `minDelayFor` throws, the retry ends with that error. */
export interface RetryOptions extends SchedulerOptions {
  /** How many attempts there may be, the first included. The default is 3. */
  maxAttempts?: number;
  /** The pause after the first attempt. The default is 200 ms. */
  delay?: Duration;
  /** What each pause is multiplied by to give the next: a number from 1 up. The default is 2. */
  factor?: number;
  /** The longest pause. The default is 30 seconds. */
  maxDelay?: Duration;
  /** With `'full'`, the default, each pause is a random part of its length, so that clients do not return together. */
  jitter?: 'full' | 'none';
  /** Gives the jitter a number from 0 to 1. The default is `Math.random`. */
  random?: () => number;
  /**
   * Whether a failure is worth another attempt. By default all are but a `RejectedExecutionError`. It is not asked
   * about a cancellation, which is never retried, nor about the last attempt.
   */
  retryIf?: (error: unknown, attempt: number) => boolean;
  /** The least pause after `error`, such as the server asks for. If that is above `maxDelay`, the retry gives up. */
  minDelayFor?: (error: unknown) => Duration | undefined;
  /** Hears of each pause as it begins: the attempt that failed, and the pause in milliseconds. */
  onRetry?: (retry: { error: unknown; attempt: number; delay: number }) => void;
}

/**
 * All that a retry decides. It has no state, so every subscription of an operator shares one.
 * @internal
 */
export class Backoff {
  readonly scheduler: SchedulerLike;
  private readonly maxAttempts: number;
  private readonly delay: number;
  private readonly factor: number;
  private readonly maxDelay: number;
  /** Unset if there is no jitter. */
  private readonly random: RetryOptions['random'];
  private readonly retryIf: NonNullable<RetryOptions['retryIf']>;
  private readonly minDelayFor: RetryOptions['minDelayFor'];
  private readonly onRetry: RetryOptions['onRetry'];

  constructor(options: RetryOptions = {}) {
    this.scheduler = schedulerOf(options);
    const { maxAttempts = 3, delay = 200, factor = 2, maxDelay = 30_000, jitter = 'full' } = options;
    const { random = Math.random, retryIf = wasNotRefused } = options;
    this.maxAttempts = checkCount(maxAttempts, 'maxAttempts');
    this.delay = toMilliseconds(delay, 'delay');
    this.maxDelay = toMilliseconds(maxDelay, 'maxDelay');
    if (typeof factor !== 'number') refuse('factor', 'a number', factor);
    this.factor = factor >= 1 ? factor : refuse('factor', '1 or more', factor, RangeError);
    if (jitter !== 'full' && jitter !== 'none') refuse('jitter', '"full" or "none"', jitter);
    checkOptionalFunction(random, 'random');
    this.random = jitter === 'full' ? random : undefined;
    checkOptionalFunction((this.retryIf = retryIf), 'retryIf');
    checkOptionalFunction((this.minDelayFor = options.minDelayFor), 'minDelayFor');
    checkOptionalFunction((this.onRetry = options.onRetry), 'onRetry');
  }

  /**
   * Begins the pause after a failed attempt, and returns false if there is to be no other attempt.
   * @param pause - Unsubscribing from it ends the pause, and `tryAgain` is then not called.
   */
  pauseAfter(error: unknown, attempt: number, pause: Subscription, tryAgain: () => void): boolean {
    const delay = this.delayAfter(error, attempt);
    if (delay === undefined) return false;
    const { onRetry } = this;
    if (onRetry && !pause.closed) callGuarded(() => onRetry({ error, attempt, delay }));
    if (!pause.closed) pause.add(setDelay(this.scheduler, delay, tryAgain));
    return true;
  }

  private delayAfter(error: unknown, attempt: number): number | undefined {
    const { retryIf, minDelayFor, random, maxDelay } = this;
    if (attempt >= this.maxAttempts || isCancellation(error) || !retryIf(error, attempt)) return undefined;
    const least = toMilliseconds(minDelayFor?.(error) ?? 0, 'the result of minDelayFor');
    if (least > maxDelay) return undefined;
    const longest = Math.min(this.delay * this.factor ** (attempt - 1), maxDelay);
    // Zero times a power that has overflowed is NaN.
    return Math.max(least, longest * (random ? checkShare(random()) : 1) || 0);
  }
}

function wasNotRefused(error: unknown): boolean {
  return !(error instanceof RejectedExecutionError);
}

function checkShare(share: number): number {
  return share >= 0 && share <= 1 ? share : refuse('the result of random', 'from 0 to 1', share, RangeError);
}
