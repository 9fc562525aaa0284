import { defer, of, queueScheduler, throwError } from 'rxjs';
import {
  CancellationError,
  CapacityReachedError,
  CircuitOpenError,
  retryWithBackoff,
} from '../../src/index.js';
import { only, throwing } from '../future/fixtures.js';
import { takeReports } from '../support/reports.js';
import { marbles, virtualTime } from '../support/virtual-time.js';
import { ignore } from './service.js';

const boom = new Error('boom');
const exact = { delay: 2, jitter: 'none' };

/** The pauses that are made for a source which always fails at once. */
function pausesOf(options) {
  const { clock, scheduler } = virtualTime();
  const times = [];
  defer(() => (times.push(scheduler.monotonic()), throwError(() => boom)))
    .pipe(retryWithBackoff({ ...options, scheduler }))
    .subscribe({ error: ignore });
  clock.advance({ hours: 1 });
  expect(scheduler.pending).toBe(0);
  return times.slice(1).map((time, index) => time - times[index]);
}

describe('retryWithBackoff', () => {
  it('passes on values, subscribes again after growing pauses, and ends with the last error', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('a-#', undefined, boom);
      expectObservable(source.pipe(retryWithBackoff(exact))).toBe('a---a-----a-#', undefined, boom);
      expectSubscriptions(source.subscriptions).toBe(['^-!', '----^-!', '----------^-!']);
    });
  });

  it('completes with the attempt that does, and counts for each subscriber apart', () => {
    marbles(({ cold, expectObservable }) => {
      const attempts = [cold('-#'), cold('-a|'), cold('-#'), cold('-b|')];
      const retried = defer(() => attempts.shift()).pipe(retryWithBackoff({ ...exact, maxAttempts: 2 }));
      expectObservable(retried).toBe('----a|');
      expectObservable(retried, '------^').toBe('----------b|');
    });
  });

  it('subscribes no more once it is left during a pause', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('-#');
      expectObservable(source.pipe(retryWithBackoff(exact)), '--!').toBe('');
      expectSubscriptions(source.subscriptions).toBe('^!');
    });
  });

  it('leaves the attempt in flight when it is left', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('---#');
      expectObservable(source.pipe(retryWithBackoff(exact)), '------!').toBe('');
      expectSubscriptions(source.subscriptions).toBe(['^--!', '-----^!']);
    });
  });

  it('counts from the start after each value, with resetOnValue', () => {
    marbles(({ cold, expectObservable }) => {
      const attempts = [cold('#'), cold('#'), cold('a#'), cold('#'), cold('#')];
      const retried = defer(() => attempts.shift()).pipe(retryWithBackoff({ ...exact, resetOnValue: true }));
      expectObservable(retried).toBe('------a------#');
    });
  });

  for (const [error, options] of [
    [new CancellationError(), { retryIf: () => true }],
    [new DOMException('', 'AbortError'), { retryIf: () => true }],
    [new CapacityReachedError(), {}],
    [new CircuitOpenError(), {}],
    [boom, { retryIf: () => false }],
    [new RangeError('later'), { minDelayFor: () => ({ seconds: 31 }) }],
  ]) {
    it(`gives up at once on ${error}`, () => {
      marbles(({ cold, expectObservable }) => {
        const retried = cold('-#', undefined, error).pipe(retryWithBackoff(options));
        expectObservable(retried).toBe('-#', undefined, error);
      });
    });
  }

  it('ends with the error that retryIf throws', () => {
    marbles(({ cold, expectObservable }) => {
      const retried = cold('-#').pipe(retryWithBackoff({ retryIf: throwing(boom) }));
      expectObservable(retried).toBe('-#', undefined, boom);
    });
  });

  it('pauses as its options say', () => {
    expect(pausesOf({ jitter: 'none' })).toEqual([200, 400]);
    expect(pausesOf({ random: () => 0.25 })).toEqual([50, 100]);
    const growing = { maxAttempts: 5, delay: { seconds: 4 }, factor: 3 };
    expect(pausesOf({ ...growing, jitter: 'none' })).toEqual([4000, 12_000, 30_000, 30_000]);
    expect(pausesOf({ ...growing, maxDelay: 5000, random: () => 0.5 })).toEqual([2000, 2500, 2500, 2500]);
    expect(pausesOf({ random: () => 0.5, minDelayFor: () => 150 })).toEqual([150, 200]);
    expect(pausesOf({ minDelayFor: () => ({ seconds: 30 }) })).toEqual([30_000, 30_000]);
  });

  it('keeps a pause of zero at zero, however large the power', () => {
    const delays = new Set();
    pausesOf({ delay: 0, factor: 1e200, maxAttempts: 5, onRetry: ({ delay }) => delays.add(delay) });
    expect([...delays]).toEqual([0]);
  });

  it('asks retryIf and tells onRetry of each attempt but the last', () => {
    const log = [];
    pausesOf({ ...exact, retryIf: (...given) => log.push(given), onRetry: (retry) => log.push(retry) });
    expect(log).toEqual([
      [boom, 1],
      { error: boom, attempt: 1, delay: 2 },
      [boom, 2],
      { error: boom, attempt: 2, delay: 4 },
    ]);
  });

  it('goes on after an onRetry that throws, and reports that', async () => {
    expect(pausesOf({ ...exact, maxAttempts: 2, onRetry: throwing('oops') })).toEqual([2]);
    expect(await takeReports()).toEqual(only({ thrown: ['oops'] }));
  });

  it('overflows no stack on a synchronous scheduler', () => {
    let attempts = 0;
    const values = [];
    defer(() => (++attempts < 20_000 ? throwError(() => boom) : of(attempts)))
      .pipe(retryWithBackoff({ maxAttempts: Infinity, delay: 0, scheduler: queueScheduler }))
      .subscribe((value) => values.push(value));
    expect(values).toEqual([20_000]);
  });
});
