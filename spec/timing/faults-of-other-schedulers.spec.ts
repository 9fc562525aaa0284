import { defer, of, throwError } from 'rxjs';
import {
  Chronometer,
  ChronometerScheduler,
  FutureAction,
  Poller,
  pollUntil,
  repeatEvery,
  ScheduledExecutor,
  startAt,
  toFuture,
} from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { marbles } from '../support/virtual-time.js';
import { createStage, foreignScheduler, hasty, MINUTE, multiplesOf } from './stage.js';

describe('where other schedulers go wrong,', () => {
  let clock, scheduler, starts, dates, noted, lasting;
  function begin(date = '2026-01-05T08:00Z', schedulerOn?) {
    ({ clock, scheduler, starts, dates, noted, lasting } = createStage(new Date(date), schedulerOn));
  }
  const execute = (action) => new Chronometer({ scheduler }).execute(action);
  const newYork = { timeZone: 'America/New_York' };

  beforeEach(() => begin());
  afterEach(() => {
    if (scheduler.pending > 0) fail('The spec left an action pending');
  });

  it('a daily 02:30 job is not skipped in spring', () => {
    begin('2026-03-07T00:00Z');
    execute(FutureAction.alwaysAt('2:30', noted(), newYork).setCount(3));
    clock.advance({ days: 3 });
    // 02:30 in winter time, 03:30 and then 02:30 in summer time.
    expect(dates).toEqual(['2026-03-07T07:30Z', '2026-03-08T07:30Z', '2026-03-09T06:30Z']);
  });

  it('a daily 01:30 job does not run twice in autumn', () => {
    begin('2026-10-31T00:00Z');
    execute(FutureAction.alwaysAt('1:30', noted(), newYork).setCount(3));
    clock.advance({ days: 3 });
    expect(dates).toEqual(['2026-10-31T05:30Z', '2026-11-01T05:30Z', '2026-11-02T06:30Z']);
  });

  it('a job runs within a minute after a laptop has slept through 09:00', () => {
    begin('2026-01-04T22:00Z');
    execute(FutureAction.alwaysAt('9:00', noted(), { timeZone: 'UTC' }).setCount(2));
    clock.advance({ hours: 1 });
    clock.sleep({ hours: 10, minutes: 30 });
    clock.advance({ days: 1 });
    expect(dates).toEqual(['2026-01-05T09:31Z', '2026-01-06T09:00Z']);
  });

  for (const [kind, create, minutes] of [
    ['at a fixed rate', (run) => FutureAction.every({ minutes: 5 }, run), [5, 10, 15]],
    ['on the wall clock', (run) => FutureAction.on(multiplesOf(5 * MINUTE), run), [5, 7, 10, 15]],
  ]) {
    it(`a clock jump of an hour does not run a five-minute job ${kind} twelve times`, () => {
      const action = execute(create(noted()));
      clock.advance({ minutes: 6 });
      clock.setWallTime(new Date('2026-01-05T09:06Z'));
      clock.advance({ minutes: 10 });
      action.cancel();
      expect(starts).toEqual(minutes.map((minute) => minute * MINUTE));
    });
  }

  const ours = (base) => new ChronometerScheduler({ clock: hasty(base) });
  for (const [kind, schedulerOn, create] of [
    ['at a fixed rate', ours, (run) => FutureAction.every(1000, run)],
    ['on the wall clock', ours, (run) => FutureAction.on(multiplesOf(1000), run)],
    [
      'on a foreign scheduler',
      (base) => foreignScheduler(hasty(base)),
      (run) => FutureAction.on(multiplesOf(1000), run),
    ],
  ]) {
    it(`a timer that fires 3 ms early runs no slot ${kind} twice, or early`, () => {
      begin(undefined, schedulerOn);
      execute(create(noted()).setCount(3));
      clock.advance(5000);
      expect(starts).toEqual([1000, 2000, 3000]);
    });
  }

  it('five seconds of async work every two seconds does not overlap itself', async () => {
    const log = [];
    const work = async () => {
      log.push(`start ${clock.monotonic()}`);
      await toFuture(lasting(5000));
      log.push(`end ${clock.monotonic()}`);
    };
    repeatEvery({ seconds: 2 }, work, { scheduler, count: 3 });
    await clock.advanceAsync({ seconds: 20 });
    expect(log).toEqual(['start 0', 'end 5000', 'start 5000', 'end 10000', 'start 10000', 'end 15000']);
  });

  for (const [name, poll] of [
    ['pollUntil', (ask) => toFuture(defer(ask).pipe(pollUntil(Boolean, 100, { scheduler })))],
    ['a Poller', (ask) => new Poller(100, { scheduler }).watch(ask)],
  ]) {
    it(`a poll by ${name} that is slower than its period answers`, () => {
      const answer = poll(noted(() => lasting(250, starts.length === 2)));
      clock.advance(1000);
      expect([answer.state, starts.length]).toEqual(['succeeded', 2]);
    });
  }

  it('two subscribers to one Date, a second apart, fire together', () => {
    marbles(({ expectObservable }) => {
      const alarm = of('a').pipe(startAt(new Date(5000)));
      expectObservable(alarm).toBe('5s (a|)');
      expectObservable(alarm, '1s ^').toBe('5s (a|)');
    });
  });

  for (const [name, start] of [
    ['repeatEvery', (task) => repeatEvery(10, task, { scheduler })],
    ['a ScheduledExecutor', (task) => new ScheduledExecutor({ scheduler }).scheduleAtFixedRate(task, 0, 10)],
    ['a FutureAction', (task) => execute(FutureAction.every(10, task))],
  ]) {
    it(`a failing periodic task of ${name} does not stop in silence`, async () => {
      start(noted(() => starts.length === 2 && throwError(() => 'broken')));
      clock.advance(100);
      expect([starts.length, (await takeReports()).unobserved]).toEqual([2, ['broken']]);
    });
  }
});
