// Work that runs on behind a finished future, as a limiter and an executor see it.
import {
  allAsList,
  ConcurrencyLimiter,
  firstSettled,
  immediateFuture,
  ScheduledExecutor,
  SettableFuture,
  submit,
} from '../../src/index.js';
import { countsOf, manualWork } from '../limit/manual-work.js';
import { virtualTime } from '../support/virtual-time.js';

describe('Work that lingers', () => {
  let work, limiter;
  const abandoned = (name) => firstSettled([work.stubborn(name), () => 'winner']);

  beforeEach(() => {
    work = manualWork();
    limiter = new ConcurrencyLimiter({ maxConcurrency: 1 });
  });

  for (const [first, last] of ['ab', 'ba']) {
    it(`behind two steps of a chain holds the slot until both end, ${first} first`, async () => {
      const future = limiter.submit(() => abandoned('a').flatMap(() => abandoned('b')));
      expect(future.resultNow()).toBe('winner');
      await work.finish(first);
      expect(countsOf(limiter)).toEqual([1, 0]);
      await work.finish(last);
      expect(countsOf(limiter)).toEqual([0, 0]);
    });
  }

  it('in an input that comes after the winner of a race holds the slot', async () => {
    limiter.submit(() => firstSettled([immediateFuture('winner'), submit(work.stubborn('late'))]));
    expect(countsOf(limiter)).toEqual([1, 0]);
    await work.finish('late');
    expect(countsOf(limiter)).toEqual([0, 0]);
  });

  it('at the end of a flatMap loop holds the slot', async () => {
    const gates = [new SettableFuture(), new SettableFuture(), new SettableFuture()];
    const loop = (turn) =>
      gates[turn] ? gates[turn].flatMap(() => loop(turn + 1)) : submit(work.stubborn('a'));
    const future = limiter.submit(() => loop(0));
    for (const gate of gates) gate.set(undefined);
    future.cancel();
    expect(countsOf(limiter)).toEqual([1, 0]);
    await work.finish('a');
    expect(countsOf(limiter)).toEqual([0, 0]);
  });

  it("and has ended since does not start the next task before the future's listeners", async () => {
    const future = limiter.submit(() => abandoned('a').flatMap(() => work.observable('b')));
    limiter.submit(work.task('next'));
    let runningThen;
    future.addListener(() => (runningThen = work.running()));
    await work.finish('a');
    await work.finish('b');
    expect([runningThen, work.running()]).toEqual([[], ['next']]);
  });

  it('in every input of a combinator after shutdown is aborted by shutdownNow', () => {
    const { clock, scheduler } = virtualTime();
    const executor = new ScheduledExecutor({ scheduler });
    executor.scheduleAtFixedRate(() => allAsList([work.task('a'), work.task('b')]), 0, 10);
    clock.advance(0);
    executor.shutdown();
    expect(work.running()).toEqual(['a', 'b']);
    executor.shutdownNow();
    expect([work.running(), executor.isTerminated()]).toEqual([[], true]);
  });

  it('behind a shield is left alone by shutdownNow', () => {
    const { clock, scheduler } = virtualTime();
    const executor = new ScheduledExecutor({ scheduler });
    const shared = submit(work.task('shared'));
    executor.scheduleAtFixedRate(() => shared.nonCancellationPropagating(), 0, 10);
    clock.advance(0);
    executor.shutdown();
    executor.shutdownNow();
    expect([work.signalOf('shared').aborted, shared.state]).toEqual([false, 'pending']);
  });
});
