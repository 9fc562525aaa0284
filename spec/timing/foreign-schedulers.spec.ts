import {
  asapScheduler,
  asyncScheduler,
  lastValueFrom,
  Observable,
  of,
  queueScheduler,
  toArray,
  VirtualTimeScheduler,
} from 'rxjs';
import {
  Chronometer,
  coalesceMap,
  FutureAction,
  repeatAtFixedRate,
  repeatEvery,
  waitFor,
} from '../../src/index.js';
import { createStage, DAY, foreignScheduler, hasty, HOUR } from './stage.js';
import { waysToWait } from './ways-to-wait.js';

for (const [name, start] of Object.entries(waysToWait)) {
  describe(name, () => {
    it("follows RxJS's VirtualTimeScheduler", () => {
      const [scheduler, times] = [new VirtualTimeScheduler(), []];
      start(100, () => times.push(scheduler.now()), scheduler);
      scheduler.flush();
      expect([times, scheduler.now()]).toEqual([[100], 100]);
    });

    it('waits 30 days on a scheduler whose timers overflow after 25', () => {
      const { clock, scheduler, starts, noted } = createStage(undefined, foreignScheduler);
      start(30 * DAY, noted(), scheduler);
      clock.advance(60 * DAY);
      expect([starts, scheduler.pending]).toEqual([[30 * DAY], 0]);
    }, 60_000);
  });
}

describe('a fixed rate on a scheduler that tells only wall time', () => {
  function startSeries(schedulerOn = foreignScheduler, options?) {
    const stage = createStage(new Date(DAY), schedulerOn);
    const { clock, scheduler, noted } = stage;
    const future = repeatEvery(
      100,
      noted(() => clock.stall(10)),
      { scheduler, count: 4, ...options },
    );
    clock.advance(150);
    return { ...stage, future };
  }

  it('does not drift', () => {
    const { clock, starts } = startSeries();
    clock.advance(1000);
    expect(starts).toEqual([0, 100, 200, 300]);
  });

  it('runs once when the clock jumps ahead', () => {
    const { clock, starts } = startSeries();
    clock.sleep(HOUR);
    clock.advance(1000);
    expect(starts).toEqual([0, 100, 200, 300]);
  });

  it('does not pause when the clock is set back', () => {
    const { clock, starts } = startSeries();
    clock.setWallTime(new Date(DAY - HOUR));
    clock.advance(300);
    expect(starts.length).toBe(4);
  });

  for (const missed of ['once', 'skip', 'all']) {
    it(`runs no slot twice with '${missed}' when timers fire early`, () => {
      const { clock, scheduler, starts, noted } = createStage(undefined, (base) =>
        foreignScheduler(hasty(base)),
      );
      repeatEvery(100, noted(), { scheduler, missed, count: 4 });
      clock.advance(1000);
      expect(starts.map((start) => Math.round(start / 100))).toEqual([0, 1, 2, 3]);
    });
  }

  it('tells its delay, and frees its timer when it is cancelled', () => {
    const { future, scheduler } = startSeries();
    expect([future.getDelay(), future.cancel(), scheduler.pending]).toEqual([50, true, 0]);
  });
});

for (const [name, scheduler] of Object.entries({ asyncScheduler, asapScheduler, queueScheduler })) {
  describe(`on the real ${name}`, () => {
    it('a series runs to its count', async () => {
      const series = of('a').pipe(repeatAtFixedRate(1, { scheduler, count: 3 }), toArray());
      expect(await lastValueFrom(series)).toEqual(['a', 'a', 'a']);
    }, 60_000);

    it('a run is torn down before the next starts', async () => {
      const log = [];
      const run = new Observable((subscriber) => {
        log.push('start');
        const timer = setTimeout(() => subscriber.complete(), 5);
        return () => (clearTimeout(timer), log.push('end'));
      });
      await lastValueFrom(run.pipe(repeatAtFixedRate(1, { scheduler, count: 2 }), toArray()));
      expect(log).toEqual(['start', 'end', 'start', 'end']);
    }, 60_000);

    it('work with no delay runs', async () => {
      const action = FutureAction.in(0, ({ getCount }) => getCount()).setCount(3);
      const results = lastValueFrom(action.results$.pipe(toArray()));
      new Chronometer({ scheduler }).execute(action);
      const coalesced = lastValueFrom(of(1, 2).pipe(coalesceMap((value) => value, 0, { scheduler })));
      expect([await results, await coalesced, await waitFor(0, () => 'a', { scheduler })]).toEqual([
        [2, 1, 0],
        2,
        'a',
      ]);
    }, 60_000);
  });
}
