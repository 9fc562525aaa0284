import {
  CircuitBreaker,
  CircuitOpenError,
  ConcurrencyLimiter,
  FutureCache,
  RejectedExecutionError,
  submit,
  submitWithRetry,
} from '../../src/index.js';
import { only, throwing } from '../future/fixtures.js';
import { takeReports } from '../support/reports.js';
import { marbles, virtualTime } from '../support/virtual-time.js';
import { awaitingExecutor, ignore, manualService } from './service.js';

const boom = new Error('boom');

describe('CircuitBreaker', () => {
  let clock, scheduler, calls, task, breaker;
  const create = (options = {}) =>
    (breaker = new CircuitBreaker({ windowSize: 2, openFor: 1000, onError: ignore, scheduler, ...options }));
  /** Runs a task for each letter: `f` fails, and `s` succeeds. Returns the state after the last. */
  function run(results) {
    for (const result of results) breaker.submit(result === 'f' ? throwing(boom) : ignore);
    return breaker.state;
  }
  const makeHalfOpen = () => (run('ff'), clock.advance(1000));
  beforeEach(() => {
    ({ clock, scheduler } = virtualTime());
    ({ calls, task } = manualService());
    create();
  });
  afterEach(() => expect(scheduler.pending).withContext('timers').toBe(0));

  it('by default opens when half of 10 calls or more have failed, for 30 seconds', () => {
    breaker = new CircuitBreaker({ onError: ignore, scheduler });
    expect([run('fffffssss'), run('s')]).toEqual(['closed', 'open']);
    clock.advance(29_999);
    expect(breaker.state).toBe('open');
    clock.advance(1);
    expect(breaker.state).toBe('half-open');
  });

  it('counts only the latest calls', () => {
    create({ windowSize: 4, failureRate: 0.75 });
    expect([run('ffssffssff'), run('f')]).toEqual(['closed', 'open']);
  });

  it('fails a task without running it while it is open, and holds no timer', () => {
    create({ name: 'prices' });
    run('ff');
    const error = breaker.submit(task).exceptionNow();
    expect(error).toBeInstanceOf(CircuitOpenError);
    expect(error).toBeInstanceOf(RejectedExecutionError);
    expect(String(error)).toBe('CircuitOpenError: CircuitBreaker "prices" is open');
    expect([calls, scheduler.pending]).toEqual([[], 0]);
  });

  it('lets one probe run when half-open, whose success closes it with an empty window', () => {
    makeHalfOpen();
    const futures = [1, 2, 3].map(() => breaker.submit(task));
    expect([calls.length, ...futures.map(({ state }) => state)]).toEqual([1, 'pending', 'failed', 'failed']);
    calls[0].succeed();
    expect([breaker.state, run('f')]).toEqual(['closed', 'closed']);
  });

  it('opens for the whole time again when the probe fails', () => {
    makeHalfOpen();
    run('f');
    clock.advance(999);
    expect(breaker.state).toBe('open');
  });

  for (const [how, abort] of Object.entries({
    'cancel()': () => breaker.submit(task).cancel(),
    'a loss of interest': () => breaker.submit(task).subscribe().unsubscribe(),
    'a signal': (controller = new AbortController()) => (
      breaker.submit(task, { signal: controller.signal }),
      controller.abort()
    ),
    'an AbortError of the task': () => breaker.submit(throwing(new DOMException('', 'AbortError'))),
  })) {
    it(`counts ${how} for nothing`, () => {
      [1, 2, 3].forEach(() => abort());
      expect([breaker.state, run('f'), run('f')]).toEqual(['closed', 'closed', 'open']);
    });

    it(`makes way for another probe after ${how}`, () => {
      makeHalfOpen();
      abort();
      expect([breaker.state, run('s')]).toEqual(['half-open', 'closed']);
    });
  }

  for (const [how, hang] of Object.entries({
    withTimeout: () => breaker.submit(task).map(String).withTimeout(50, { scheduler }),
    'the timeout of submit': () => submit(task, { executor: breaker, timeout: 50, scheduler }),
    'the timeout of a limiter': () =>
      new ConcurrencyLimiter({ maxConcurrency: 1, executor: breaker, scheduler }).submit(task, {
        timeout: 50,
      }),
    attemptTimeout: () =>
      submitWithRetry(task, { executor: breaker, attemptTimeout: 50, maxAttempts: 1, scheduler }),
    "the timeout of a cache's caller": () =>
      new FutureCache((_, context) => task(context), { executor: breaker })
        .get(1)
        .withTimeout(50, { scheduler }),
    'a signal that timed out': () => {
      const controller = new AbortController();
      scheduler.schedule(() => controller.abort(new DOMException('', 'TimeoutError')), 50);
      return breaker.submit(task, { signal: controller.signal });
    },
  })) {
    for (const executor of [undefined, new ConcurrencyLimiter({ maxConcurrency: 2 })]) {
      it(`is opened by a service that hangs until ${how}${executor ? ', on an executor' : ''}`, () => {
        create({ executor, isFailure: () => false });
        [1, 2].forEach(() => hang().onFailure(ignore));
        clock.advance(50);
        expect([breaker.state, ...calls.map(({ signal }) => signal.aborted)]).toEqual(['open', true, true]);
      });
    }
  }

  it('ignores results from an earlier state', () => {
    [1, 2, 3].forEach(() => breaker.submit(task));
    makeHalfOpen();
    breaker.submit(task);
    calls[0].succeed();
    expect([breaker.state, breaker.submit(task).state]).toEqual(['half-open', 'failed']);
    breaker.reset();
    calls.slice(1).forEach((call) => call.fail(boom));
    expect([breaker.state, run('f')]).toEqual(['closed', 'closed']);
  });

  it('counts an error that isFailure rejects as a success', () => {
    create({ isFailure: (error) => error === boom });
    makeHalfOpen();
    expect([breaker.submit(throwing(404)).exceptionNow(), breaker.state]).toEqual([404, 'closed']);
  });

  it('counts a failure, and reports it, if isFailure throws', async () => {
    create({ isFailure: throwing('oops'), windowSize: 1 });
    expect(run('f')).toBe('open');
    expect(await takeReports()).toEqual(only({ thrown: ['oops'] }));
  });

  it('has counted a failure by the time that the nearest onError hears it', () => {
    const heard = [];
    const hear = (who) => () => heard.push(`${who} ${breaker.state}`);
    const executor = new ConcurrencyLimiter({ maxConcurrency: 1, onError: hear('limiter') });
    create({ executor, onError: undefined });
    run('f');
    create({ executor, onError: hear('breaker') });
    breaker.submit(throwing(boom), { onError: hear('task') });
    run('f');
    expect(heard).toEqual(['limiter closed', 'task closed', 'breaker open']);
  });

  it('counts a timeout, and frees its probe, through an executor that awaits a task which hangs', () => {
    create({ windowSize: 1, executor: awaitingExecutor });
    breaker.submit(task).withTimeout(50, { scheduler }).onFailure(ignore);
    clock.advance(50);
    expect(breaker.state).toBe('open');
    clock.advance(1000);
    breaker.submit(task).cancel();
    breaker.submit(task);
    calls[1].succeed('late');
    expect([calls.length, breaker.state]).toEqual([3, 'half-open']);
  });

  describe('state$', () => {
    it('gives the state now, and each change on time', () => {
      marbles(({ cold, expectObservable }) => {
        create({ openFor: 3, scheduler: undefined });
        cold('-ff---f----s').subscribe(run);
        const states = { c: 'closed', o: 'open', h: 'half-open' };
        expectObservable(breaker.state$).toBe('c-o--ho--h-c', states);
        expectObservable(breaker.state$, '---^---!').toBe('---o-ho', states);
      });
    });

    it('holds a timer only while someone watches an open breaker', () => {
      run('ff');
      const subscription = breaker.state$.subscribe();
      expect(scheduler.pending).toBe(1);
      subscription.unsubscribe();
      expect(scheduler.pending).toBe(0);
    });

    it('leaves no watcher with a stale state when another resets the breaker', () => {
      let last;
      breaker.state$.subscribe((state) => state === 'open' && breaker.reset());
      breaker.state$.subscribe((state) => (last = state));
      expect([run('ff'), last]).toEqual(['closed', 'closed']);
    });
  });

  describe('before a limiter', () => {
    let limiter;
    beforeEach(() =>
      create({ executor: (limiter = new ConcurrencyLimiter({ maxConcurrency: 1, maxQueueSize: 3 })) }),
    );

    it('refuses without queueing, and refuses what was queued when it opened', () => {
      const futures = [1, 2, 3].map(() => breaker.submit(task));
      calls[0].fail(boom);
      calls[1].fail(boom);
      expect([calls.length, futures[2].exceptionNow().name]).toEqual([2, 'CircuitOpenError']);
      limiter.pause();
      expect([breaker.submit(task).state, limiter.numQueued]).toEqual(['failed', 0]);
    });

    it('has aborted a cancelled probe, and made way for another, by the time that its listeners hear', () => {
      limiter.maxConcurrency = 2;
      makeHalfOpen();
      const probe = breaker.submit(task);
      let next;
      probe.addListener(() => (next = breaker.submit(() => calls[0].signal.aborted)));
      probe.cancel();
      expect([next.resultNow(), breaker.state]).toEqual([true, 'closed']);
    });

    it('counts neither a full queue nor a timeout in it', () => {
      limiter.pause();
      const futures = [1, 2, 3, 4, 5].map(() =>
        breaker.submit(task).withTimeout(50, { scheduler }).onFailure(ignore),
      );
      clock.advance(50);
      expect([breaker.state, ...new Set(futures.map(({ state }) => state))]).toEqual(['closed', 'failed']);
    });

    it("passes on the priority of a limiter before it, and that limiter's setPriority", () => {
      const first = new ConcurrencyLimiter({ maxConcurrency: 3, executor: breaker });
      const order = [];
      limiter.pause();
      const [raised] = [0, 1, 2].map((priority) => first.submit(() => order.push(priority), { priority }));
      first.setPriority(raised, 3);
      limiter.resume();
      expect(order).toEqual([0, 2, 1]);
    });

    it('still has its probe to give after a limiter before it has paused', () => {
      const first = new ConcurrencyLimiter({ maxConcurrency: 1, executor: breaker });
      makeHalfOpen();
      limiter.pause();
      const future = first.submit(() => 'value');
      first.pause();
      limiter.resume();
      expect(breaker.state).toBe('half-open');
      first.resume();
      expect([future.resultNow(), breaker.state]).toEqual(['value', 'closed']);
    });
  });
});
