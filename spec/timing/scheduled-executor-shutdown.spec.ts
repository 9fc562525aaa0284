import { ConcurrencyLimiter, RejectedExecutionError, ScheduledExecutor, submit } from '../../src/index.js';
import { stubbornWork, useStage } from './stage.js';

for (const isLimited of [false, true]) {
  describe(`shutting down a ScheduledExecutor${isLimited ? ' in front of a limiter' : ''}`, () => {
    let clock, scheduler, starts, contexts, noted, lasting, executor;
    useStage((stage) => {
      ({ clock, scheduler, starts, contexts, noted, lasting } = stage);
      const limiter = isLimited ? new ConcurrencyLimiter({ maxConcurrency: 10 }) : undefined;
      executor = new ScheduledExecutor({ scheduler, executor: limiter });
    });

    for (const method of ['shutdown', 'shutdownNow']) {
      it(`with ${method} terminates it at once if it is idle, and is harmless twice`, async () => {
        executor.submit(() => {});
        expect([executor.isShutdown(), executor.isTerminated()]).toEqual([false, false]);
        executor[method]();
        executor[method]();
        expect([executor.isShutdown(), executor.isTerminated()]).toEqual([true, true]);
        expect(await executor.awaitTermination(0)).toBeTrue();
      });

      it(`with ${method} makes it refuse new work of every kind`, () => {
        executor[method]();
        const task = noted();
        const futures = [
          executor.submit(task),
          executor.schedule(task, 1),
          executor.scheduleAtFixedRate(task, 1, 1),
          executor.scheduleWithFixedDelay(task, 1, 1),
          executor.invokeAll([task]),
          executor.invokeAny([task]),
        ];
        for (const future of futures) expect(future.exceptionNow()).toBeInstanceOf(RejectedExecutionError);
        clock.advance(10);
        expect(starts).toEqual([]);
      });

      it(`with ${method} from inside a run ends that series, and terminates it after the run`, () => {
        const series = executor.scheduleAtFixedRate(
          noted(() => (executor[method](), starts.push(executor.isTerminated()))),
          10,
          10,
        );
        clock.advance(100);
        expect([starts, series.state, executor.isTerminated()]).toEqual([[10, false], 'cancelled', true]);
      });

      it(`with ${method} refuses work from a listener of what it cancels`, () => {
        let again;
        executor
          .scheduleAtFixedRate(noted(), 10, 10)
          .addListener(() => (again = executor.schedule(noted(), 1)));
        executor[method]();
        expect([again.exceptionNow(), executor.isTerminated()]).toEqual([
          jasmine.any(RejectedExecutionError),
          true,
        ]);
      });

      for (const [kind, start] of [
        ['a submitted task', (task) => executor.submit(task)],
        ['a run of a series', (task) => executor.scheduleWithFixedDelay(task, 0, 10)],
        ['a future that a task returned', (task) => executor.schedule(() => submit(task), 0)],
      ]) {
        it(`with ${method} terminates it only when the promise of ${kind} has settled`, async () => {
          const work = stubbornWork();
          start(() => work.promise);
          clock.advance(0);
          executor[method]();
          const [soon, eventually] = [executor.awaitTermination(50), executor.awaitTermination()];
          await clock.advanceAsync(50);
          expect([await soon, executor.isTerminated()]).toEqual([false, false]);
          work.resolve();
          expect([await eventually, executor.isTerminated()]).toEqual([true, true]);
        });
      }
    }

    it('with shutdown cancels repeats, and lets one-shots and a run in flight end', () => {
      const futures = [
        executor.scheduleAtFixedRate(
          noted(() => lasting(8)),
          0,
          10,
        ),
        executor.scheduleWithFixedDelay(noted(), 10, 10),
        executor.schedule(
          noted(() => lasting(5)),
          20,
        ),
        executor.submit(() => lasting(10)),
      ];
      clock.advance(5);
      executor.shutdown();
      clock.advance(19);
      expect(executor.isTerminated()).toBeFalse();
      clock.advance(1);
      expect(futures.map(({ state }) => state)).toEqual(['cancelled', 'cancelled', 'succeeded', 'succeeded']);
      expect([starts, contexts[0].signal.aborted, executor.isTerminated()]).toEqual([[0, 20], false, true]);
    });

    it('with shutdown terminates it when the last one-shot is cancelled', () => {
      const future = executor.schedule(noted(), Infinity);
      executor.shutdown();
      expect(executor.isTerminated()).toBeFalse();
      future.cancel();
      expect(executor.isTerminated()).toBeTrue();
    });

    it('with shutdownNow aborts everything, and returns the tasks that never started', () => {
      const [running, waiting, repeating, between, dropped] = [
        noted(() => lasting(50)),
        noted(),
        noted(),
        () => {},
        noted(),
      ];
      const futures = [
        executor.submit(running),
        executor.schedule(running, 1),
        executor.schedule(waiting, 20),
        executor.scheduleAtFixedRate(repeating, 10, 10),
        executor.scheduleAtFixedRate(between, 0, 10),
      ];
      executor.schedule(dropped, 20).cancel();
      clock.advance(5);
      expect(executor.shutdownNow()).toEqual([waiting, repeating]);
      expect(futures.map(({ state }) => state)).toEqual(Array(5).fill('cancelled'));
      expect(contexts.map(({ signal }) => signal.aborted)).toEqual([true, true]);
      expect([executor.isTerminated(), executor.shutdownNow()]).toEqual([true, []]);
    });

    it('with shutdownNow aborts a run that shutdown let go on', () => {
      executor.scheduleAtFixedRate(
        noted(() => lasting(50)),
        0,
        10,
      );
      clock.advance(5);
      executor.shutdown();
      expect([contexts[0].signal.aborted, executor.isTerminated()]).toEqual([false, false]);
      executor.shutdownNow();
      expect([contexts[0].signal.aborted, executor.isTerminated()]).toEqual([true, true]);
    });

    it('with shutdownNow settles the futures of invokeAll and invokeAny', () => {
      const [all, any] = [executor.invokeAll([() => lasting(10)]), executor.invokeAny([() => lasting(10)])];
      any.onFailure(() => {});
      executor.shutdownNow();
      expect([all.resultNow()[0].state, any.isDone()]).toEqual(['cancelled', true]);
    });
  });
}

describe('shutdownNow on a ScheduledExecutor whose limiter is full', () => {
  let clock, scheduler, starts, noted, lasting;
  useStage((stage) => ({ clock, scheduler, starts, noted, lasting } = stage));

  it('returns the queued tasks, and starts none in a slot that it frees', () => {
    const limiter = new ConcurrencyLimiter({ maxConcurrency: 1 });
    const executor = new ScheduledExecutor({ scheduler, executor: limiter });
    const [submitted, scheduled] = [noted(), noted()];
    executor.submit(() => lasting(50));
    executor.submit(submitted);
    executor.schedule(scheduled, 5);
    clock.advance(10);
    expect(executor.shutdownNow()).toEqual([submitted, scheduled]);
    expect([starts, limiter.numQueued, executor.isTerminated()]).toEqual([[], 0, true]);
    expect(limiter.submit(() => 'still open').resultNow()).toBe('still open');
  });
});
