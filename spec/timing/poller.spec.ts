import { EMPTY, of, throwError } from 'rxjs';
import { CancellationError, FutureTimeoutError, Poller, SettableFuture } from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { stubbornWork, useStage } from './stage.js';

describe('a Poller', () => {
  let clock, scheduler, starts, contexts, noted, lasting, poller;
  useStage((stage) => {
    ({ clock, scheduler, starts, contexts, noted, lasting } = stage);
    poller = new Poller(10, { scheduler });
  });

  const from = (time) => () => clock.now() >= time;

  it('checks at once, and sets no timer for a condition that holds', () => {
    const watch = new Poller(10, { scheduler, maxWait: 50 }).watch(() => true);
    expect([watch.resultNow(), scheduler.pending]).toEqual([undefined, 0]);
  });

  it('checks at each tick until the condition holds', () => {
    const watch = poller.watch(noted(from(25)));
    clock.advance(100);
    expect([starts, watch.resultNow()]).toEqual([[0, 10, 20, 30], undefined]);
  });

  it('checks all its watches on one timer, which stops when none is left and starts again', () => {
    poller.watch(from(10));
    clock.advance(4);
    poller.watch(noted(from(20)));
    expect(scheduler.pending).toBe(1);
    clock.advance(19);
    expect([starts, scheduler.pending]).toEqual([[4, 10, 20], 0]);
    poller.watch(noted(from(30)));
    clock.advance(100);
    expect(starts.slice(3)).toEqual([23, 33]);
  });

  it('checks once after a stall', () => {
    poller.watch(noted(from(50)));
    clock.stall(35);
    clock.advance(100);
    expect(starts).toEqual([0, 35, 40, 50]);
  });

  for (const [kind, answer] of [
    ['a promise', async (holds) => holds],
    ['the last value of an Observable', (holds) => of(!holds, holds)],
    ['an Observable that is empty until then', (holds) => (holds ? of(true) : EMPTY)],
    ['a value that is only truthy', (holds) => (holds ? {} : null)],
  ]) {
    it(`takes ${kind} as the answer`, async () => {
      const watch = poller.watch(noted(() => answer(clock.now() >= 20)));
      await clock.advanceAsync(100);
      expect([starts, watch.resultNow()]).toEqual([[0, 10, 20], undefined]);
    });
  }

  it('fails only the watch whose check throws', () => {
    const broken = poller.watch(() => {
      if (clock.now() > 0) throw 'broken';
    });
    const sound = poller.watch(noted(from(20)));
    clock.advance(100);
    expect([broken.exceptionNow(), sound.state, starts]).toEqual(['broken', 'succeeded', [0, 10, 20]]);
  });

  it('reports a failed watch that nobody handles, once', async () => {
    poller.watch(() => throwError(() => 'broken'));
    expect(await takeReports()).toEqual({ unobserved: ['broken'], suppressed: [], thrown: [] });
  });

  it('cancels the watch whose check throws a CancellationError', () => {
    expect(poller.watch(() => throwError(() => new CancellationError())).state).toBe('cancelled');
  });

  it('lets a slow check neither overlap itself nor delay another', () => {
    const quickChecks = [];
    poller.watch(noted(() => lasting(25, starts.length === 2)));
    poller.watch(() => quickChecks.push(clock.now()) === 4);
    clock.advance(100);
    expect([starts, quickChecks]).toEqual([
      [0, 30],
      [0, 10, 20, 30],
    ]);
  });

  it('skips a watch that an earlier check of the same tick cancels', () => {
    poller.watch(() => clock.now() > 0 && second.cancel());
    const second = poller.watch(noted(() => false));
    clock.advance(100);
    expect(starts).toEqual([0]);
  });

  it('checks a watch that is added during a tick only once in it', () => {
    poller.watch(from(10)).addListener(() => poller.watch(noted(from(20))));
    clock.advance(100);
    expect(starts).toEqual([10, 20]);
  });

  it('cancels each watch maxWait after its own start, and aborts its check', async () => {
    poller = new Poller(10, { scheduler, maxWait: 25 });
    const first = poller.watch(noted(() => lasting(100, true)));
    clock.advance(7);
    const second = poller.watch(() => false);
    clock.advance(17);
    expect(first.state).toBe('pending');
    clock.advance(1);
    expect([first.state, contexts[0].signal.aborted, second.state]).toEqual(['cancelled', true, 'pending']);
    clock.advance(7);
    expect((await second.settled()).error.cause).toBeInstanceOf(FutureTimeoutError);
  });

  it('drops the deadline of a watch that succeeds', () => {
    new Poller(10, { scheduler, maxWait: 50 }).watch(from(10));
    clock.advance(10);
    expect(scheduler.pending).toBe(0);
  });

  for (const [how, stop, aborted] of [
    ['it is cancelled', (watch) => watch.cancel(), true],
    ['it is cancelled without interruption', (watch) => watch.cancel(false), false],
    ['its last subscriber leaves', (watch) => watch.subscribe().unsubscribe(), true],
  ]) {
    it(`ends a watch when ${how}`, () => {
      const watch = poller.watch(noted(() => stubbornWork().promise));
      stop(watch);
      expect([watch.state, contexts[0].signal.aborted, scheduler.pending]).toEqual(['cancelled', aborted, 0]);
    });
  }

  it("names the condition in a watch's text", () => {
    const watch = poller.watch(function hasLoaded() {});
    expect(`${watch}`).toContain('watch hasLoaded');
    watch.cancel();
  });

  describe('watching a future', () => {
    const rejection = () => Promise.reject('broken');
    const thrower = () => {
      throw 'broken';
    };
    const stream = of(1);
    for (const [kind, get, outcome] of [
      ['a value', () => 0, { state: 'succeeded', value: 0 }],
      ['an Observable, which is a value', () => stream, { state: 'succeeded', value: stream }],
      ['a promise', async () => 1, { state: 'succeeded', value: 1 }],
      ['a rejection', rejection, { state: 'failed', error: 'broken' }],
      ['a throw', thrower, { state: 'failed', error: 'broken' }],
    ]) {
      it(`reads it once, when it is done, and takes ${kind}`, async () => {
        const settled = poller.watch({ isDone: from(15), get: noted(get) }).settled();
        clock.advance(100);
        expect([await settled, starts]).toEqual([outcome, [20]]);
      });
    }

    it('calls its methods on it', () => {
      const job = {
        result: 'value',
        isDone() {
          return 'result' in this;
        },
        get() {
          return this.result;
        },
      };
      expect(poller.watch(job).resultNow()).toBe('value');
    });

    it("takes the outcome of one of the library's own as it is", () => {
      const futures = [new SettableFuture(), new SettableFuture(), new SettableFuture()];
      const [succeeded, failed, cancelled] = futures.map((future) => poller.watch(future));
      futures[0].set('value');
      futures[1].setException('broken');
      futures[2].cancel();
      clock.advance(10);
      expect([succeeded.resultNow(), failed.exceptionNow(), cancelled.state]).toEqual([
        'value',
        'broken',
        'cancelled',
      ]);
    });

    it("does not let one of the library's own be reported as unobserved between two ticks", async () => {
      const future = new SettableFuture();
      const watch = poller.watch(future).onFailure(() => {});
      future.setException('broken');
      const { unobserved } = await takeReports();
      clock.advance(10);
      expect([unobserved, watch.exceptionNow()]).toEqual([[], 'broken']);
    });

    it('leaves it alone when the watch is cancelled or runs out, even while it is read', () => {
      const future = new SettableFuture();
      poller = new Poller(10, { scheduler, maxWait: 25 });
      const subjects = [future, { isDone: () => true, get: () => future }];
      for (const subject of subjects) poller.watch(subject).cancel();
      const watches = subjects.map((subject) => poller.watch(subject));
      clock.advance(25);
      expect([future, ...watches].map(({ state }) => state)).toEqual(['pending', 'cancelled', 'cancelled']);
    });
  });
});
