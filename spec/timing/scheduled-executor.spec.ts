import { EMPTY, of, throwError } from 'rxjs';
import { CancellationError, ConcurrencyLimiter, ScheduledExecutor, submit } from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { useStage } from './stage.js';

describe('a ScheduledExecutor', () => {
  let clock, scheduler, starts, contexts, noted, lasting, executor;
  useStage((stage) => {
    ({ clock, scheduler, starts, contexts, noted, lasting } = stage);
    executor = new ScheduledExecutor({ scheduler });
  });
  afterEach(() => executor.shutdownNow());

  const failing = (error) => () => throwError(() => error);

  it('runs a submitted task at once, as any executor does', () => {
    expect(executor.submit(() => of(1, 2)).resultNow()).toBe(2);
    expect(submit(() => 3, { executor }).resultNow()).toBe(3);
  });

  it('cancels a submitted task when its signal aborts, and never starts it if that was earlier', () => {
    const controller = new AbortController();
    const start = () =>
      executor.submit(
        noted(() => lasting(10)),
        { signal: controller.signal },
      );
    const running = start();
    controller.abort();
    expect([running.state, start().state]).toEqual(['cancelled', 'cancelled']);
    expect(contexts.map(({ signal }) => signal.aborted)).toEqual([true]);
  });

  it('runs scheduled tasks once, by due time and then by arrival', () => {
    const futures = [20, 10, 20, 0].map((delay) => executor.schedule(noted(), delay));
    expect([starts, futures.map((future) => future.getDelay())]).toEqual([[], [20, 10, 20, 0]]);
    clock.advance(100);
    expect(starts).toEqual([0, 10, 20, 20]);
    expect(futures.map((future) => future.resultNow())).toEqual([3, 2, 4, 1]);
  });

  for (const [missed, expected] of [
    [undefined, [5, 30, 35, 45]],
    ['skip', [5, 35, 45]],
    ['all', [5, 30, 31, 35, 45]],
  ]) {
    it(`repeats at a fixed rate, at ${expected} with missed: ${missed} and a slow first run`, () => {
      executor.scheduleAtFixedRate(
        noted(() => lasting(starts.length === 1 ? 25 : 1)),
        5,
        10,
        { missed },
      );
      clock.advance(50);
      expect(starts).toEqual(expected);
    });
  }

  it('repeats with a fixed delay from the end of each run', () => {
    executor.scheduleWithFixedDelay(
      noted(() => lasting(3)),
      5,
      10,
    );
    clock.advance(40);
    expect(starts).toEqual([5, 18, 31]);
  });

  it('ends only the series that fails', () => {
    const broken = executor.scheduleAtFixedRate(failing('broken'), 0, 10);
    executor.scheduleAtFixedRate(noted(), 0, 10);
    clock.advance(20);
    expect([broken.exceptionNow(), starts]).toEqual(['broken', [0, 10, 20]]);
  });

  const starters = {
    submit: (on, task) => on.submit(task),
    schedule: (on, task) => on.schedule(task, 10),
    scheduleAtFixedRate: (on, task) => on.scheduleAtFixedRate(task, 10, 10),
    scheduleWithFixedDelay: (on, task) => on.scheduleWithFixedDelay(task, 10, 10),
  };
  for (const [method, start] of Object.entries(starters)) {
    describe(`given a task by ${method}`, () => {
      let heard, limiter;
      beforeEach(() => {
        heard = [];
        limiter = new ConcurrencyLimiter({
          maxConcurrency: 1,
          onError: (error) => heard.push(`limiter: ${error}`),
        });
      });
      const onError = (error) => heard.push(`executor: ${error}`);

      it('reports a failure that nobody handles', async () => {
        start(executor, failing('broken'));
        clock.advance(100);
        expect((await takeReports()).unobserved).toEqual(['broken']);
      });

      for (const [who, optionsOf, expected] of [
        ['its onError', () => ({ onError }), 'executor: broken'],
        [
          'its onError, and not that of the executor behind it,',
          () => ({ onError, executor: limiter }),
          'executor: broken',
        ],
        ['the onError of the executor behind it', () => ({ executor: limiter }), 'limiter: broken'],
      ]) {
        it(`tells ${who} of a failure, which counts as handling it`, async () => {
          const future = start(new ScheduledExecutor({ scheduler, ...optionsOf() }), failing('broken'));
          clock.advance(100);
          expect([future.state, heard, (await takeReports()).unobserved]).toEqual(['failed', [expected], []]);
        });
      }

      it('does not tell onError of a cancellation', () => {
        start(new ScheduledExecutor({ scheduler, onError }), () => lasting(5)).cancel();
        expect(heard).toEqual([]);
      });

      it('runs it on the executor behind it, and frees the slot on a cancellation', () => {
        limiter.submit(() => lasting(15));
        const future = start(
          new ScheduledExecutor({ scheduler, executor: limiter }),
          noted(() => lasting(5)),
        );
        clock.advance(16);
        expect([starts, limiter.numActive]).toEqual([[15], 1]);
        future.cancel();
        expect([contexts[0].signal.aborted, limiter.numActive]).toEqual([true, 0]);
      });

      it("names it in the future's trace while it runs", () => {
        const future = start(executor, function loadPrices() {
          return lasting(50);
        });
        clock.advance(10);
        expect(future.getRunningStackTrace()).toContain('loadPrices');
      });
    });
  }

  it("tells a submission's own onError in place of its own", () => {
    const [general, own] = [jasmine.createSpy(), jasmine.createSpy()];
    new ScheduledExecutor({ onError: general }).submit(failing('broken'), { onError: own });
    expect([general.calls.allArgs(), own.calls.allArgs()]).toEqual([[], [['broken']]]);
  });

  it('goes on with a series whose run completes empty on the executor behind it', () => {
    executor = new ScheduledExecutor({ scheduler, executor: new ConcurrencyLimiter({ maxConcurrency: 1 }) });
    executor.scheduleAtFixedRate(
      noted(() => EMPTY),
      0,
      10,
    );
    clock.advance(20);
    expect(starts).toEqual([0, 10, 20]);
  });

  describe('invokeAll', () => {
    it('gives every outcome in order, once all are known', () => {
      const cancellation = new CancellationError();
      const all = executor.invokeAll(
        new Set([() => lasting(10, 'slow'), failing('broken'), failing(cancellation)]),
      );
      expect(all.state).toBe('pending');
      clock.advance(10);
      expect(all.resultNow()).toEqual([
        { state: 'succeeded', value: 'slow' },
        { state: 'failed', error: 'broken' },
        { state: 'cancelled', error: cancellation },
      ]);
    });

    it('gives an empty list for no tasks', () => expect(executor.invokeAll([]).resultNow()).toEqual([]));
  });

  describe('invokeAny', () => {
    it('gives the first value, and aborts the other tasks', async () => {
      const any = executor.invokeAny([
        noted(() => lasting(20, 'slow')),
        () => lasting(10, 'quick'),
        failing('broken'),
      ]);
      clock.advance(10);
      expect([any.resultNow(), contexts[0].signal.aborted]).toEqual(['quick', true]);
      expect((await takeReports()).unobserved).toEqual([]);
    });

    it('starts no task after one has succeeded', () => {
      expect([executor.invokeAny([() => 'first', noted()]).resultNow(), starts]).toEqual(['first', []]);
    });

    it('fails with every error if all fail', () => {
      const error = executor.invokeAny([failing('a'), failing('b')]).exceptionNow();
      expect([error.name, error.errors]).toEqual(['AggregateError', ['a', 'b']]);
    });

    it('fails for no tasks', () => {
      expect(executor.invokeAny([]).exceptionNow()).toBeInstanceOf(AggregateError);
    });
  });

  for (const method of ['invokeAll', 'invokeAny']) {
    it(`cancels the running and the waiting tasks when the future of ${method} is cancelled`, () => {
      const limiter = new ConcurrencyLimiter({ maxConcurrency: 1 });
      const task = noted(() => lasting(10));
      new ScheduledExecutor({ executor: limiter })[method]([task, task]).cancel();
      expect([contexts.map(({ signal }) => signal.aborted), limiter.numQueued]).toEqual([[true], 0]);
    });
  }

  it('does not start a waiting task of invokeAny in the slot that the winner frees', () => {
    const limiter = new ConcurrencyLimiter({ maxConcurrency: 1 });
    const any = new ScheduledExecutor({ executor: limiter }).invokeAny([() => lasting(10, 'first'), noted()]);
    clock.advance(10);
    expect([any.resultNow(), starts]).toEqual(['first', []]);
  });
});
