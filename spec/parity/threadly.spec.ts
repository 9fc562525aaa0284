import {
  CancellationError,
  debugCancellation,
  futureConfig,
  FutureProcessingStack,
  FutureTimeoutError,
  IllegalStateError,
  immediateCancelledFuture,
  immediateFailedFuture,
  immediateFuture,
  KeyedExecutorLimiter,
  Poller,
  ReschedulingOperation,
  SettableFuture,
  submit,
} from '../../src/index.js';
import { virtualTime } from '../support/virtual-time.js';
import { boom, explode, heldExecutor, openTask } from './fixtures.js';

describe("Coming from Threadly's futures", () => {
  it('throwIfAlreadyComplete is an option, and off by default', () => {
    const [lenient, strict] = [new SettableFuture(), new SettableFuture({ throwIfAlreadyComplete: true })];
    for (const future of [lenient, strict]) future.set(1);
    expect(lenient.set(2)).toBe(false);
    expect(() => strict.set(2)).toThrowError(IllegalStateError);
  });

  it('clearResult frees the value and keeps the state', () => {
    const future = new SettableFuture();
    future.set('large');
    future.clearResult();
    expect(future.state).toBe('succeeded');
    expect(() => future.resultNow()).toThrowError(IllegalStateError);
  });

  it('handleResult and handleFailure are setFuture', () => {
    const [good, bad] = [new SettableFuture(), new SettableFuture()];
    good.setFuture(immediateFuture(1));
    bad.setFuture(immediateFailedFuture(boom));
    expect([good.resultNow(), bad.exceptionNow()]).toEqual([1, boom]);
  });

  it("setRunningThread is giving the work the future's signal", () => {
    const future = new SettableFuture();
    const work = submit(openTask().task, { signal: future.signal });
    future.cancel();
    expect(work.state).toBe('cancelled');
  });

  it('ImmediateResultListenableFuture is immediateFuture, with shared constants', () => {
    for (const value of [null, true, false]) expect(immediateFuture(value)).toBe(immediateFuture(value));
    expect([immediateFuture(1).cancel(), immediateFuture(1).resultNow()]).toEqual([false, 1]);
  });

  it('throwMap is map, mapFailure is recover, and flatMapFailure is recoverWith', () => {
    const failed = immediateFuture(1).map(explode);
    expect(failed.recover(Error, ({ message }) => message).resultNow()).toBe('boom');
    expect(failed.recoverWith(Error, () => immediateFuture('spare')).resultNow()).toBe('spare');
  });

  it('resultCallback and failureCallback are onSuccess and onFailure, which hear no cancellation', () => {
    const heard = [];
    for (const future of [immediateFuture(1), immediateFailedFuture(boom), immediateCancelledFuture()]) {
      future.onSuccess((value) => heard.push(value)).onFailure((error) => heard.push(error));
    }
    expect(heard).toEqual([1, boom]);
  });

  it('getFailure is settled, and isCompletedExceptionally is state', async () => {
    const futures = [immediateFailedFuture(boom), immediateCancelledFuture()];
    const outcomes = await Promise.all(futures.map((future) => future.settled()));
    expect(outcomes.map(({ error }) => error)).toEqual([boom, jasmine.any(CancellationError)]);
    expect(futures.map(({ state }) => state)).toEqual(['failed', 'cancelled']);
  });

  it('ListenerOptimizationStrategy is the choice to give a where or not', () => {
    const [executor, log] = [heldExecutor(), []];
    immediateFuture(1)
      .onSuccess(() => log.push('on the executor'), executor)
      .onSuccess(() => log.push('inline'));
    executor.resume();
    expect(log).toEqual(['inline', 'on the executor']);
  });
});

describe("Coming from Threadly's debugging", () => {
  function startExport() {
    const work = submit(function writeRows() {
      return new Promise(() => {});
    });
    return work.map(String);
  }

  it('CancelDebuggingListenableFuture is debugCancellation, whose error ends in a FutureProcessingStack', async () => {
    const debugged = debugCancellation(startExport());
    debugged.cancel();
    const { error } = await debugged.settled();
    expect(error).toBeInstanceOf(CancellationError);
    expect(error.cause).toBeInstanceOf(FutureProcessingStack);
    expect(error.cause.message).toBe('Still pending:\nmap\ntask writeRows');
  });

  it("getRunningStackTrace gives steps and their creation sites in place of a thread's stack", () => {
    futureConfig.captureStacks = true;
    const future = startExport();
    expect(future.getRunningStackTrace()).toMatch(/^map\n[^]*\ntask writeRows\n[^]*startExport/);
    future.cancel();
    expect(future.getRunningStackTrace()).toBeUndefined();
  });
});

describe("Coming from Threadly's tools", () => {
  it('a Poller watches conditions and plain futures, and cancels a watch after maxWait', async () => {
    const { clock, scheduler } = virtualTime();
    const poller = new Poller(10, { maxWait: 50, scheduler });
    const isLate = () => clock.now() > 15;
    const [condition, hopeless] = [poller.watch(isLate), poller.watch(() => false)];
    const plain = poller.watch({ isDone: isLate, get: () => clock.now() });
    clock.advance(50);
    expect([condition.state, plain.resultNow(), hopeless.state]).toEqual(['succeeded', 20, 'cancelled']);
    expect((await hopeless.settled()).error.cause).toBeInstanceOf(FutureTimeoutError);
    expect(scheduler.pending).toBe(0);
  });

  it('a ReschedulingOperation runs once for many signals', () => {
    const { clock, scheduler } = virtualTime();
    const runs = [];
    const operation = new ReschedulingOperation(() => runs.push(clock.now()), 10, { scheduler });
    operation.signalToRun();
    clock.advance(5);
    operation.setScheduleDelay(100);
    operation.signalToRun();
    expect(operation.isActive()).toBe(true);
    clock.advance(15);
    operation.signalToRunImmediately(true);
    operation.signalToRun();
    clock.advance(100);
    expect([runs, operation.isActive()]).toEqual([[10, 20, 120], false]);
  });

  it('a KeyedExecutorLimiter limits each key, and runs listeners before the next task', () => {
    const [limiter, log, first] = [new KeyedExecutorLimiter({ maxConcurrencyPerKey: 1 }), [], openTask()];
    limiter.submit('a', first.task).addListener(() => log.push('listener'));
    limiter.executorForKey('a').submit(() => log.push('next of a'));
    limiter.execute('b', () => log.push('b'));
    expect([limiter.trackedKeyCount, limiter.getUnsubmittedTaskCount('a')]).toEqual([1, 1]);
    expect(limiter.getUnsubmittedTaskCountMap()).toEqual(new Map([['a', 1]]));
    first.finish();
    expect([log, limiter.trackedKeyCount]).toEqual([['b', 'listener', 'next of a'], 0]);
  });

  it('a thread name is the name option, which shows in toString and errors', () => {
    const limiter = new KeyedExecutorLimiter({
      name: 'mail',
      maxConcurrencyPerKey: 1,
      maxQueueSizePerKey: 0,
    });
    const running = limiter.submit('a', openTask().task);
    expect(String(limiter)).toContain('"mail"');
    expect(limiter.submit('a', () => {}).exceptionNow().message).toContain('"mail"');
    running.cancel();
  });
});
