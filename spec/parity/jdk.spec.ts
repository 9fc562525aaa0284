import {
  allAsList,
  CancellationError,
  ExecutionError,
  firstSettled,
  FutureTask,
  FutureTimeoutError,
  IllegalStateError,
  immediateFailedFuture,
  immediateFuture,
  SettableFuture,
  submit,
  waitFor,
  whenAllComplete,
} from '../../src/index.js';
import { virtualTime } from '../support/virtual-time.js';
import { boom, explode, heldExecutor, openTask } from './fixtures.js';

describe("Coming from the JDK's Future and FutureTask", () => {
  it('get gives the value, and wraps a failure but not a cancellation', async () => {
    const tasks = [() => 1, explode, () => 3].map((task) => new FutureTask(task));
    const answers = Promise.allSettled(tasks.map((task) => task.get()));
    tasks[2].cancel();
    for (const task of tasks) task.run();
    const [succeeded, failed, cancelled] = await answers;
    expect(succeeded.value).toBe(1);
    expect(failed.reason).toBeInstanceOf(ExecutionError);
    expect(failed.reason.cause).toBe(boom);
    expect(cancelled.reason).toBeInstanceOf(CancellationError);
  });

  it('get with a timeout gives up, and leaves the task running', async () => {
    const { clock, scheduler } = virtualTime();
    const future = waitFor(20, () => 'late', { scheduler });
    const answer = future.get({ timeout: 10, scheduler });
    clock.advance(20);
    await expectAsync(answer).toBeRejectedWithError(FutureTimeoutError);
    expect(future.resultNow()).toBe('late');
  });

  for (const interrupts of [true, false]) {
    it(`cancel(${interrupts}) ${interrupts ? 'aborts' : 'spares'} the signal, which stands for interruption`, () => {
      const { task, signals } = openTask();
      const future = new FutureTask(task);
      future.run();
      expect([future.isDone(), future.isCancelled(), future.state]).toEqual([false, false, 'pending']);
      expect([future.cancel(interrupts), future.cancel(interrupts)]).toEqual([true, false]);
      expect([future.isDone(), future.isCancelled(), future.state]).toEqual([true, true, 'cancelled']);
      expect(signals[0].aborted).toBe(interrupts);
    });
  }

  it('resultNow and exceptionNow each read one state, and throw in another', () => {
    const [succeeded, failed] = [submit(() => 1), submit(explode)];
    expect([succeeded.state, succeeded.resultNow()]).toEqual(['succeeded', 1]);
    expect([failed.state, failed.exceptionNow()]).toEqual(['failed', boom]);
    expect(() => failed.resultNow()).toThrowError(IllegalStateError);
    expect(() => succeeded.exceptionNow()).toThrowError(IllegalStateError);
  });

  it('runAndReset runs any number of times, and run only once', () => {
    let runs = 0;
    const future = new FutureTask(() => ++runs);
    expect([future.runAndReset().resultNow(), future.runAndReset().resultNow()]).toEqual([true, true]);
    future.run();
    future.run();
    expect([future.resultNow(), future.runAndReset().resultNow(), runs]).toEqual([3, false, 3]);
  });

  it('done is afterDone', () => {
    const states = [];
    class Logged extends FutureTask<void> {
      protected override afterDone() {
        states.push(this.state);
      }
    }
    new Logged(() => {}).run();
    new Logged(() => {}).cancel();
    expect(states).toEqual(['succeeded', 'cancelled']);
  });

  it('a runnable with a result is a task that returns that result', () => {
    const rows = [];
    const future = new FutureTask(() => {
      rows.push('row');
      return rows;
    });
    future.run();
    expect(future.resultNow()).toEqual(['row']);
  });
});

describe("Coming from the JDK's CompletableFuture", () => {
  it('supplyAsync and runAsync are submit with an executor', () => {
    const executor = heldExecutor();
    const futures = [submit(() => 1, { executor }), submit(() => {}, { executor })];
    expect(futures.map(({ state }) => state)).toEqual(['pending', 'pending']);
    executor.resume();
    expect(allAsList(futures).resultNow()).toEqual([1, undefined]);
  });

  it('thenApply, thenAccept and thenRun are map, thenCompose is flatMap, and complete is set', () => {
    const [source, log] = [new SettableFuture<number>(), []];
    const done = source
      .map((n) => n + 1)
      .flatMap((n) => immediateFuture(n * 10))
      .map((n) => void log.push(n))
      .map(() => void log.push('ran'));
    expect([source.set(1), source.set(2)]).toEqual([true, false]);
    expect([done.state, log]).toEqual(['succeeded', [20, 'ran']]);
  });

  it('thenCombine and runAfterBoth are zip', () => {
    const [price, count] = [immediateFuture(3), new SettableFuture<number>()];
    const [total, after] = [price.zip(count, (a, b) => a * b), price.zip(count, () => 'both')];
    expect(after.state).toBe('pending');
    count.set(4);
    expect([total.resultNow(), after.resultNow()]).toEqual([12, 'both']);
  });

  it('acceptEither is firstSettled, which lets go of the loser', () => {
    const [slow, quick] = [submit(openTask().task), new SettableFuture()];
    const first = firstSettled([slow, quick]);
    quick.set('quick');
    expect([first.resultNow(), slow.state]).toEqual(['quick', 'cancelled']);
  });

  it('allOf is allAsList, or whenAllComplete to wait on after a failure', () => {
    const inputs = [immediateFailedFuture(boom), new SettableFuture()];
    const [hasty, patient] = [allAsList(inputs), whenAllComplete(inputs).call(() => 'all done')];
    expect([hasty.exceptionNow(), patient.state]).toEqual([boom, 'pending']);
    inputs[1].set(2);
    expect(patient.resultNow()).toBe('all done');
  });

  it('exceptionally is recover and whenComplete is onComplete, with the error unwrapped', () => {
    const outcomes = [];
    const recovered = submit(explode)
      .map(String)
      .onComplete((outcome) => outcomes.push(outcome))
      .recover((error) => error);
    expect(outcomes).toEqual([{ state: 'failed', error: boom }]);
    expect(recovered.resultNow()).toBe(boom);
  });

  it('orTimeout and completeOnTimeout are withTimeout, which also stops the work', () => {
    const { clock, scheduler } = virtualTime();
    const { task, signals } = openTask();
    const strict = submit(task).withTimeout(10, { scheduler });
    const lenient = submit(task).withTimeout(10, { scheduler, fallback: () => 'default' });
    clock.advance(10);
    expect(strict.exceptionNow()).toBeInstanceOf(FutureTimeoutError);
    expect(lenient.resultNow()).toBe('default');
    expect(signals.map(({ aborted }) => aborted)).toEqual([true, true]);
  });

  it('the Async forms are the where argument', () => {
    const [executor, log] = [heldExecutor(), []];
    immediateFuture(1).map(() => log.push('map'), executor);
    immediateFuture(1).flatMap(() => log.push('flatMap'), executor);
    immediateFuture(1).onComplete(() => log.push('onComplete'), executor);
    immediateFailedFuture(boom).recover(() => log.push('recover'), executor);
    expect(log).toEqual([]);
    executor.resume();
    expect(log).toEqual(['map', 'flatMap', 'onComplete', 'recover']);
  });
});
