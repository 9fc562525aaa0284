import { discardPeriodicTasks, fakeAsync, flush, tick } from '@angular/core/testing';
import { interval } from 'rxjs';
import {
  Chronometer,
  chronometerScheduler,
  FutureAction,
  RateLimiter,
  repeatEvery,
  waitFor,
} from '../../src/index.js';

const strictly = (spec) => fakeAsync(spec, { flush: false });

describe('At the end of fakeAsync,', () => {
  let live: Chronometer;
  let stops: (() => void)[];
  const keep = (future) => void stops.push(() => future.cancel());
  beforeEach(() => ([live, stops] = [new Chronometer(), []]));
  afterEach(() => [() => live.stop(), ...stops].forEach((stop) => stop()));

  for (const [name, start] of Object.entries({
    'an interval': () => {
      const subscription = interval(1000, chronometerScheduler).subscribe();
      stops.push(() => subscription.unsubscribe());
    },
    'an endless action': () => live.execute(FutureAction.every(1000, () => {})),
    'an endless series of promises': () => keep(repeatEvery(1000, () => Promise.resolve())),
  })) {
    for (const [how, run, end] of [
      ['its own flush', fakeAsync, () => {}],
      ['flush()', fakeAsync, () => flush()],
      ['discardPeriodicTasks()', strictly, () => discardPeriodicTasks()],
      ['flush() and then discarding', strictly, () => (flush(), discardPeriodicTasks())],
      ['discarding and then flush()', strictly, () => (discardPeriodicTasks(), flush())],
    ]) {
      it(`${name} passes with ${how}, whether or not it has run`, () => {
        for (const time of [0, 3000]) expect(run(() => (start(), tick(time), end()))).not.toThrow();
      });
    }

    it(`${name} fails a strict test that does not discard it`, () => {
      expect(strictly(() => (start(), tick(3000)))).toThrowError(/1 periodic timer\(s\) still in the queue/);
    });
  }

  for (const [count, turns] of [
    [21, undefined],
    [50, 100],
  ]) {
    it(
      `a series of ${count} ends under flush(${turns ?? ''}), after a tick`,
      strictly(() => {
        const series = repeatEvery(100, () => {}, { count });
        tick(100);
        expect([flush(turns), series.state]).toEqual([(count - 2) * 100, 'succeeded']);
      }),
    );
  }

  it('flush() stops an endless series at its limit of turns, and tells the time that passed', fakeAsync(() => {
    let runs = 0;
    live.execute(FutureAction.every(100, () => void runs++));
    expect([flush(5), runs]).toEqual([500, 5]);
  }));

  it("flush() still fails on the test's own polling timeout", () => {
    const poll = () => setTimeout(poll, 10);
    expect(fakeAsync(() => (keep(waitFor(5)), poll(), flush()))).toThrowError(/polling timeout/);
  });

  it('flush() still throws what a timer threw', () => {
    const broken = () => {
      throw new Error('broken');
    };
    expect(fakeAsync(() => (keep(waitFor(5)), setTimeout(broken, 10), flush()))).toThrowError('broken');
  });

  it('a limiter that an earlier test used waits one interval at most', () => {
    const limiter = new RateLimiter({ limit: 1, interval: 1000 });
    strictly(() => (tick(60_000), limiter.submit(() => {})))();
    strictly(() => {
      const next = limiter.submit(() => {});
      tick(1000);
      expect(next.state).toBe('succeeded');
    })();
    strictly(() => {
      tick(1000);
      expect(limiter.submit(() => {}).state).toBe('succeeded');
    })();
  });
});
