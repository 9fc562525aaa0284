import { RejectedExecutionError, ScheduledExecutor } from '../../src/index.js';
import { virtualTime } from '../support/virtual-time.js';
import { boom, explode, heldExecutor } from './fixtures.js';

describe("Coming from Guava's executors", () => {
  let clock, scheduler, service;
  beforeEach(() => {
    ({ clock, scheduler } = virtualTime());
    service = new ScheduledExecutor({ scheduler });
  });
  afterEach(() => expect(scheduler.pending).toBe(0));

  it('submit, invokeAll and invokeAny give listenable futures', () => {
    expect(service.submit(() => 1).resultNow()).toBe(1);
    expect(service.invokeAny([explode, () => 2]).resultNow()).toBe(2);
    expect(service.invokeAll([explode, () => 3]).resultNow()).toEqual([
      { state: 'failed', error: boom },
      { state: 'succeeded', value: 3 },
    ]);
  });

  it('schedule gives a future that knows its delay and takes listeners', () => {
    const heard = [];
    const future = service.schedule(() => clock.now(), { seconds: 1 }).onSuccess((at) => heard.push(at));
    clock.advance(400);
    expect(future.getDelay()).toBe(600);
    clock.advance(600);
    expect(heard).toEqual([1000]);
  });

  it('a fixed rate counts from start to start, and a fixed delay from end to start', () => {
    const [atRate, withDelay] = [[], []];
    const slowly = (starts) => () => (starts.push(clock.now()), service.schedule(() => {}, 3));
    service.scheduleAtFixedRate(slowly(atRate), 5, 10);
    service.scheduleWithFixedDelay(slowly(withDelay), 5, 10);
    clock.advance(34);
    service.shutdownNow();
    expect(atRate).toEqual([5, 15, 25]);
    expect(withDelay).toEqual([5, 18, 31]);
  });

  it('listeningDecorator is the executor option', () => {
    const executor = heldExecutor();
    const future = new ScheduledExecutor({ scheduler, executor }).schedule(() => 'ran', 10);
    clock.advance(10);
    expect([future.state, executor.numQueued]).toEqual(['pending', 1]);
    executor.resume();
    expect(future.resultNow()).toBe('ran');
  });

  it('shutdown refuses new work, and lets a one-shot task run', async () => {
    const last = service.schedule(() => 'last', 10);
    service.shutdown();
    expect(service.submit(() => {}).exceptionNow()).toBeInstanceOf(RejectedExecutionError);
    expect([service.isShutdown(), service.isTerminated()]).toEqual([true, false]);
    clock.advance(10);
    expect([last.resultNow(), await service.awaitTermination()]).toEqual(['last', true]);
  });

  it('shutdownNow returns the tasks that never started, and cancels their futures', () => {
    const future = service.schedule(explode, 10);
    expect(service.shutdownNow()).toEqual([explode]);
    expect(future.state).toBe('cancelled');
  });
});
