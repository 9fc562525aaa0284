import { Cron } from 'croner';
import { dailyAt } from '../../src/time/daily-at.js';
import type { Schedule } from '../../src/time/schedule.js';

function runs(schedule: Schedule, after, count) {
  let last = new Date(after);
  return Array.from({ length: count }, () => (last = schedule.nextRun(last))?.toISOString());
}

describe('dailyAt', () => {
  const timeZone = 'America/New_York';

  it('runs a 02:30 job an hour later on the spring day that has no 02:30', () => {
    expect(runs(dailyAt('02:30', { timeZone }), '2026-03-07T00:00Z', 3)).toEqual([
      '2026-03-07T07:30:00.000Z',
      '2026-03-08T07:30:00.000Z',
      '2026-03-09T06:30:00.000Z',
    ]);
  });

  it('runs a 01:30 job once on the autumn day that has two', () => {
    expect(runs(dailyAt('01:30', { timeZone }), '2026-11-01T00:00Z', 2)).toEqual([
      '2026-11-01T05:30:00.000Z',
      '2026-11-02T06:30:00.000Z',
    ]);
  });

  it('gives a run strictly after the date, which it leaves unchanged', () => {
    const schedule = dailyAt('00:00', { timeZone: 'UTC' });
    const after = new Date(0);
    expect(schedule.nextRun(new Date(-1))).toEqual(new Date(0));
    expect(schedule.nextRun(after)).toEqual(new Date(86_400_000));
    expect(after.getTime()).toBe(0);
  });

  it('is local without a zone', () => {
    expect(dailyAt('13:00').nextRun(new Date(2026, 6, 4, 14))).toEqual(new Date(2026, 6, 5, 13));
  });

  it('follows the zone that its text names, through a clock change, whatever the option says', () => {
    expect(runs(dailyAt('9am Europe/Berlin', { timeZone }), '2026-03-28T00:00Z', 2)).toEqual([
      '2026-03-28T08:00:00.000Z',
      '2026-03-29T07:00:00.000Z',
    ]);
  });

  it('takes CET in its text as the option does, for the clocks of that region', () => {
    expect(runs(dailyAt('12:00 CET'), '2026-07-04T00:00Z', 1)).toEqual(['2026-07-04T10:00:00.000Z']);
  });

  it('refuses the name of a winter or summer time, which would be an hour out for half the year', () => {
    for (const time of ['9:00 CEST', '9am EDT', '9am Pacific Standard Time']) {
      expect(() => dailyAt(time)).toThrowError(RangeError, /only part of the year/);
    }
  });

  it('has no run after the last Date', () => {
    expect(dailyAt('9:00').nextRun(new Date(8.64e15))).toBeNull();
    expect(dailyAt('9:00', { timeZone }).nextRun(new Date(8.64e15 - 1))).toBeNull();
  });

  it('refuses a zone given in place of the options', () => {
    expect(() => dailyAt('9:00', timeZone)).toThrowError(TypeError, /options to be an object/);
  });

  it('refuses to look after what is not a valid Date', () => {
    const { nextRun } = dailyAt('9:00');
    expect(() => nextRun(0)).toThrowError(TypeError, /after to be a Date, got 0/);
    expect(() => nextRun(new Date(NaN))).toThrowError(RangeError, /after to be a valid date/);
  });
});

describe("croner's Cron, as a Schedule,", () => {
  it('gives the runs of dailyAt, each strictly after the last, across a clock change', () => {
    const cron = new Cron('0 9 * * *', { timezone: 'Europe/Berlin' });
    const daily = dailyAt('9:00', { timeZone: 'Europe/Berlin' });
    expect(runs(cron, '2026-03-27T08:00Z', 4)).toEqual(runs(daily, '2026-03-27T08:00Z', 4));
  });

  it('gives null once no run is left', () => {
    const cron = new Cron('0 9 * * *', { timezone: 'UTC', stopAt: '2026-03-05T00:00:00Z' });
    expect(cron.nextRun(new Date('2026-03-04T00:00Z'))).toEqual(new Date('2026-03-04T09:00Z'));
    expect(cron.nextRun(new Date('2026-03-04T09:00Z'))).toBeNull();
  });
});
