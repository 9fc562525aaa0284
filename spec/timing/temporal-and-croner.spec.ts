import { Cron } from 'croner';
import { Cron as Cron10 } from 'croner10';
import { defer, of } from 'rxjs';
import { Temporal as Polyfill } from 'temporal-polyfill';
import { Chronometer, FutureAction, repeatOn, waitFor } from '../../src/index.js';
import { useStage } from './stage.js';

const Temporal = globalThis.Temporal ?? Polyfill;

let clock, scheduler, dates, noted;
const begin = (stage) => ({ clock, scheduler, dates, noted } = stage);
const execute = (action) => new Chronometer({ scheduler }).execute(action);

// A Friday, two days before Berlin's clocks go back from 03:00 to 02:00.
const START = new Date('2026-10-23T00:00Z');

describe(`an action timed by ${globalThis.Temporal ? "the host's" : 'the polyfilled'} Temporal`, () => {
  useStage(begin, START);
  const berlin = { timeZone: 'Europe/Berlin' };

  for (const [kind, create, expected] of [
    ['a Duration', (run) => FutureAction.in(Temporal.Duration.from('P1DT30M'), run), ['24T00:30']],
    [
      'Durations for its period and its initial delay',
      (run) =>
        FutureAction.every(Temporal.Duration.from('PT90M'), run)
          .after(Temporal.Duration.from('PT1M'))
          .setCount(2),
      ['23T00:01', '23T01:31'],
    ],
    ['an Instant', (run) => FutureAction.at(Temporal.Instant.from('2026-10-24T12:00Z'), run), ['24T12:00']],
    [
      'a ZonedDateTime in the repeated hour',
      (run) => FutureAction.at(Temporal.ZonedDateTime.from('2026-10-25T02:30+01:00[Europe/Berlin]'), run),
      ['25T01:30'],
    ],
    ['a PlainTime', (run) => FutureAction.at(Temporal.PlainTime.from('09:00'), run, berlin), ['23T07:00']],
    [
      'a daily PlainTime',
      (run) => FutureAction.alwaysAt(Temporal.PlainTime.from('02:30'), run, berlin).setCount(4),
      ['23T00:30', '24T00:30', '25T00:30', '26T01:30'],
    ],
  ]) {
    it(`runs at the times of ${kind}`, () => {
      execute(create(noted()));
      clock.advance(Temporal.Duration.from('P4D'));
      expect(dates).toEqual(expected.map((date) => `2026-10-${date}Z`));
    });
  }

  it('is refused a Duration of months, or a negative one', () => {
    expect(() => waitFor(Temporal.Duration.from('P1M'))).toThrowError(TypeError, /delay.*"months"/);
    expect(() => waitFor(Temporal.Duration.from('-PT1S'))).toThrowError(RangeError, /delay\.seconds/);
  });
});

describe("an action timed by croner's Cron", () => {
  useStage(begin, START);
  const cron = (pattern, options?) => new Cron(pattern, { timezone: 'Europe/Berlin', ...options });

  for (const [behaviour, pattern, expected] of [
    ['runs on weekdays only', '0 9 * * 1-5', ['23T07:00', '26T08:00', '27T08:00']],
    ['runs once on the day that shows its time twice', '30 2 25,26 * *', ['25T00:30', '26T01:30']],
    [
      'runs through the repeated hour',
      '*/30 * 25 10 *',
      [
        '24T22:00',
        '24T22:30',
        '24T23:00',
        '24T23:30',
        '25T00:00',
        '25T00:30',
        '25T01:00',
        '25T01:30',
        '25T02:00',
      ],
    ],
  ]) {
    it(behaviour, () => {
      execute(FutureAction.on(cron(pattern), noted()).setCount(expected.length));
      clock.advance({ days: 5 });
      expect(dates).toEqual(expected.map((date) => `2026-10-${date}Z`));
    });
  }

  it('succeeds when the Cron has no run left', () => {
    const action = execute(FutureAction.on(cron('0 9 * * *', { stopAt: '2026-10-24T12:00:00' }), noted()));
    clock.advance({ days: 2 });
    expect([dates, action.resultNow()]).toEqual([['2026-10-23T07:00Z', '2026-10-24T07:00Z'], 2]);
  });

  it('takes no notice of maxRuns and paused, which are about its own timer', () => {
    execute(FutureAction.on(cron('0 9 * * *', { maxRuns: 1, paused: true }), noted()).setCount(3));
    clock.advance({ days: 5 });
    expect(dates.length).toBe(3);
  });

  it('waits for its startAt, and ends after the run that was planned when the Cron was stopped', () => {
    const daily = cron('0 9 * * *', { startAt: '2026-10-24T00:00:00' });
    const action = execute(FutureAction.on(daily, noted()));
    daily.stop();
    clock.advance({ days: 5 });
    expect([dates, action.resultNow()]).toEqual([['2026-10-24T07:00Z'], 1]);
  });

  it('runs once after a sleep, and shares the Cron with an operator', () => {
    const hourly = cron('0 * * * *');
    execute(FutureAction.on(hourly, noted()).setCount(2));
    defer(noted(() => of(0)))
      .pipe(repeatOn(hourly, { scheduler, count: 2 }))
      .subscribe();
    clock.sleep({ hours: 5, minutes: 10 });
    clock.advance({ hours: 2 });
    expect(dates.map((date) => date.slice(11))).toEqual(['05:11Z', '05:11Z', '06:00Z', '06:00Z']);
  });
});

describe("an action timed by croner 10, which answers with a past time in New York's repeated hour,", () => {
  useStage(begin, new Date('2026-11-01T04:10Z'));
  const start = (missed?) => {
    const cron = new Cron10('*/15 * * * *', { timezone: 'America/New_York' });
    execute(FutureAction.on(cron, noted(), { missed }).setCount(3));
  };
  const times = () => dates.map((date) => date.slice(11));

  it('starts in that hour with the first run after it', () => {
    clock.advance({ hours: 2 });
    start();
    clock.advance({ hours: 2 });
    expect(times()).toEqual(['07:00Z', '07:15Z', '07:30Z']);
  });

  for (const missed of ['once', 'skip']) {
    it(`goes on with '${missed}' when it wakes in that hour`, () => {
      start(missed);
      clock.sleep({ hours: 2 });
      clock.advance({ hours: 2 });
      expect(times()).toEqual(['06:11Z', '07:00Z', '07:15Z']);
    });
  }
});

describe('on the real host', () => {
  it('a Cron and a Temporal Instant each start an action, and never early', async () => {
    const chronometer = new Chronometer();
    const everySecond = new Cron('* * * * * *');
    const [slot, instant] = [
      everySecond.nextRun(new Date()),
      Temporal.Now.instant().add({ milliseconds: 20 }),
    ];
    const [onCron, atInstant] = await Promise.all([
      chronometer.execute(FutureAction.on(everySecond, () => Date.now()).setCount(1)),
      chronometer.execute(FutureAction.at(instant, () => Date.now())),
    ]);
    expect(onCron).toBeGreaterThanOrEqual(slot.getTime());
    expect(atInstant).toBeGreaterThanOrEqual(instant.epochMilliseconds);
  }, 60_000);
});
