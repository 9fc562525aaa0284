import { CancellationError, immediateFuture, SettableFuture, submit } from '../../src/index.js';
import { manualWork, outcomeNow, runningWork } from './fixtures.js';

describe('cancel', () => {
  let work;

  beforeEach(() => {
    work = runningWork();
  });

  for (const [call, parameters, interrupts] of [
    ['cancel()', [], true],
    ['cancel(true)', [true], true],
    ['cancel(false)', [false], false],
    ['cancel(undefined, reason)', [undefined, 'why'], true],
  ]) {
    it(`travels up to the work and down every branch on ${call}, and ${interrupts ? 'stops' : 'spares'} the work`, () => {
      const middle = work.future.map(String).keepAlive();
      const [branch, end] = [work.future.map(String), middle.flatMap(String).recover(String)];
      const futures = [work.future, middle, branch, end, end.map(String)];
      branch.subscribe();
      expect(end.cancel(...parameters)).toBeTrue();
      expect([work.signal.aborted, work.isSubscribed]).toEqual([interrupts, !interrupts]);
      const { error } = outcomeNow(end);
      expect(error.cause).toBe(parameters[1]);
      for (const future of futures) expect(outcomeNow(future).error).toBe(error);
    });
  }

  it('aborts the signal with the CancellationError', () => {
    work.future.map(String).cancel(true, 'why');
    expect(work.signal.reason).toBeInstanceOf(CancellationError);
    expect(work.signal.reason.cause).toBe('why');
  });

  it('counts only the first time, so a later one neither interrupts nor changes the reason', () => {
    expect([work.future.cancel(false, 'first'), work.future.cancel(true, 'second')]).toEqual([true, false]);
    expect([work.signal.aborted, outcomeNow(work.future).error.cause]).toEqual([false, 'first']);
  });

  it("tells a derived future's source before its own listeners, as Guava does", () => {
    const log = [];
    const derived = work.future.map(String);
    derived.addListener(() => log.push('derived'));
    work.future.addListener(() => log.push('source'));
    work.signal.addEventListener('abort', () => log.push('abort'));
    derived.cancel();
    expect(log).toEqual(['abort', 'source', 'derived']);
  });

  it('tells the listeners of a future before the one that it was set to, as Guava does', () => {
    const log = [];
    const follower = new SettableFuture();
    follower.setFuture(work.future);
    work.future.addListener(() => log.push('followed'));
    follower.addListener(() => log.push('follower'));
    follower.cancel();
    expect(log).toEqual(['follower', 'followed']);
  });

  it('reaches the step of a chain that is running now and the signal of its input, and no later step starts', () => {
    const [second, third] = [manualWork(), manualWork()];
    const chain = work.future
      .flatMap((_, context) => second.task(context))
      .flatMap((_, context) => third.task(context));
    work.succeed(1);
    chain.cancel();
    expect([work.signal.aborted, second.signal.aborted, third.runs]).toEqual([true, true, 0]);
  });

  it('wins over a value that the work gives as it is being aborted', () => {
    const source = new SettableFuture();
    source.signal.addEventListener('abort', () => source.set('last words'));
    work.signal.addEventListener('abort', () => work.succeed('last words'));
    const futures = [source, work.future].map((future) => future.map(String));
    for (const future of futures) future.cancel();
    expect([source, work.future, ...futures].map((future) => future.state)).toEqual(
      Array(4).fill('cancelled'),
    );
  });

  it('stops at nonCancellationPropagating', () => {
    const [first, second] = [1, 2].map(() => work.future.nonCancellationPropagating());
    first.map(String).cancel();
    work.succeed(1);
    expect([first.state, second.resultNow(), work.signal.aborted]).toEqual(['cancelled', 1, false]);
  });

  it('comes down through nonCancellationPropagating', () => {
    const shielded = work.future.nonCancellationPropagating();
    work.future.cancel(true, 'why');
    expect([shielded.state, outcomeNow(shielded).error.cause]).toEqual(['cancelled', 'why']);
  });

  it('is what `using` does at the end of its block', () => {
    {
      using _running = work.future;
      using _finished = immediateFuture(1);
      expect(work.signal.aborted).toBeFalse();
    }
    expect([work.future.state, work.signal.aborted]).toEqual(['cancelled', true]);
  });

  it('passes into an async task through its signal', async () => {
    const inner = manualWork();
    const outer = submit(async ({ signal }) => await submit(inner.task, { signal }));
    outer.cancel();
    expect(inner.signal.aborted).toBeTrue();
  });

  it('is an order when a CancellationError did it, also for a future that is adopted later', () => {
    const future = new SettableFuture();
    future.setException(new CancellationError());
    const owned = new SettableFuture();
    future.setFuture(owned);
    expect(owned.state).toBe('cancelled');
  });
});
