import { CancellationError, FutureTask } from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { manualWork, only, throwing } from './fixtures.js';

const boom = new Error('boom');

describe('a FutureTask', () => {
  let work, future;

  beforeEach(() => {
    work = manualWork();
    future = new FutureTask(work.task);
  });

  it('runs only when told to, and at most once', () => {
    future.subscribe();
    expect(work.runs).toBe(0);
    future.run();
    future.run();
    work.succeed(1);
    future.run();
    expect([work.runs, future.resultNow()]).toEqual([1, 1]);
  });

  it('does not run again from inside its task', () => {
    let runs = 0;
    const reentrant = new FutureTask(() => (runs++, reentrant.run(), reentrant.runAndReset()));
    reentrant.run();
    expect([runs, reentrant.resultNow()]).toEqual([1, false]);
  });

  for (const interrupts of [true, false]) {
    it(`never runs after cancel(${interrupts})`, () => {
      future.cancel(interrupts);
      future.run();
      expect([future.runAndReset().resultNow(), work.runs]).toEqual([false, 0]);
    });
  }

  describe('on runAndReset', () => {
    it('stays pending, and can be run again', () => {
      for (const value of [1, 2]) {
        const wasReset = future.runAndReset();
        expect(wasReset.state).toBe('pending');
        work.succeed(value);
        expect([wasReset.resultNow(), future.state]).toEqual([true, 'pending']);
      }
      future.run();
      work.succeed(3);
      expect([work.runs, future.resultNow(), future.runAndReset().resultNow()]).toEqual([3, 3, false]);
    });

    it('answers at once for a synchronous task', () => {
      expect(new FutureTask(() => 1).runAndReset().resultNow()).toBeTrue();
    });

    it('can be run again by a listener of the answer', () => {
      future.runAndReset().onSuccess(() => future.run());
      work.succeed(1);
      work.succeed(2);
      expect(future.resultNow()).toBe(2);
    });

    it('starts no second run while one is in flight', () => {
      future.runAndReset();
      future.run();
      expect([future.runAndReset().resultNow(), work.runs]).toEqual([false, 1]);
    });

    it('fails with its task, and answers false', async () => {
      const wasReset = future.runAndReset();
      work.fail(boom);
      expect([wasReset.resultNow(), future.state]).toEqual([false, 'failed']);
      expect(await takeReports()).toEqual(only({ unobserved: [boom] }));
    });

    it('is cancelled by a task that throws a CancellationError', () => {
      const quitter = new FutureTask(throwing(new CancellationError()));
      expect([quitter.runAndReset().resultNow(), quitter.state]).toEqual([false, 'cancelled']);
    });

    for (const interrupts of [true, false]) {
      it(`passes cancel(${interrupts}) to the run in flight, and answers false`, () => {
        const wasReset = future.runAndReset();
        future.cancel(interrupts);
        expect([wasReset.resultNow(), work.signal.aborted, work.isSubscribed]).toEqual([
          false,
          interrupts,
          !interrupts,
        ]);
      });
    }

    it('does not abort a run that has ended', () => {
      future.runAndReset();
      work.succeed(1);
      future.cancel();
      expect(work.signal.aborted).toBeFalse();
    });

    it('goes on if only the answer is cancelled', () => {
      future.runAndReset().cancel();
      expect(work.signal.aborted).toBeFalse();
      work.succeed(1);
      future.run();
      expect(work.runs).toBe(2);
    });
  });
});
