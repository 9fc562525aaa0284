import { Chronometer, ChronometerScheduler, FutureAction } from '../../src/index.js';
import { virtualTime } from '../support/virtual-time.js';
import { heldExecutor } from './fixtures.js';

// That a daemon scheduler lets Node end is in spec/scheduler/node-process.node.spec.ts.
describe("Coming from Raven's Chronometer", () => {
  let clock, scheduler, chronometer, runs;
  beforeEach(() => {
    ({ clock, scheduler } = virtualTime(new Date('2026-03-28T00:00Z')));
    chronometer = new Chronometer({ scheduler });
    runs = [];
  });
  afterEach(() => {
    chronometer.stop();
    expect(scheduler.pending).toBe(0);
  });
  const noteElapsed = () => runs.push(chronometer.elapsed());
  const noteDate = () => runs.push(new Date(clock.now()).toISOString().slice(0, 16));

  it('start and stop measure a time, which elapsed gives in any unit', () => {
    chronometer.start();
    clock.advance({ minutes: 1, seconds: 30 });
    chronometer.stop();
    clock.advance({ hours: 1 });
    const units = ['milliseconds', 'seconds', 'minutes'];
    expect(units.map((unit) => chronometer.elapsed(unit))).toEqual([90_000, 90, 1.5]);
    expect(String(chronometer)).toBe('1min 30s');
  });

  it('execute runs an action in a while, and stop cancels one that is left', () => {
    const [, left] = [10, 20].map((delay) => chronometer.execute(FutureAction.in(delay, noteElapsed)));
    clock.advance(15);
    chronometer.stop();
    expect([runs, left.state]).toEqual([[10], 'cancelled']);
  });

  it('the daemon thread is an option of the scheduler', async () => {
    const daemon = new Chronometer({ scheduler: new ChronometerScheduler({ daemon: true }) });
    expect(await daemon.execute(FutureAction.in(0, () => 'ran')).get({ timeout: { minutes: 1 } })).toBe(
      'ran',
    );
  });

  it('at runs at its moment, or at once if that is past', () => {
    for (const moment of ['2026-03-28T13:00Z', '2020-01-01T00:00Z']) {
      chronometer.execute(FutureAction.at(moment, noteDate));
    }
    clock.advance({ days: 1 });
    expect(runs).toEqual(['2026-03-28T00:00', '2026-03-28T13:00']);
  });

  it('every does not drift, setCount ends it, and awaitTermination waits for that', async () => {
    const action = FutureAction.every(10, () => (noteElapsed(), clock.stall(3))).setCount(3);
    const terminated = chronometer.execute(action).awaitTermination();
    clock.advance(100);
    expect([runs, await terminated]).toEqual([[10, 20, 30], true]);
  });

  it('alwaysAt follows daylight saving', () => {
    chronometer.execute(FutureAction.alwaysAt('9:00', noteDate, { timeZone: 'Europe/Berlin' }));
    clock.advance({ days: 2 });
    expect(runs).toEqual(['2026-03-28T08:00', '2026-03-29T07:00']);
  });

  it('an Actable is a function, which reads what with has set', () => {
    const action = FutureAction.every(10, ({ getArgument, getCount }) =>
      runs.push([getArgument(), getCount()]),
    );
    chronometer.execute(action.with('first').setCount(2));
    clock.advance(10);
    action.with('second');
    clock.advance(10);
    expect(runs).toEqual([
      ['first', 1],
      ['second', 0],
    ]);
  });

  it('executedBy sends the run to an executor', () => {
    const executor = heldExecutor();
    chronometer.execute(FutureAction.in(10, noteElapsed).executedBy(executor));
    clock.advance(25);
    executor.resume();
    expect(runs).toEqual([25]);
  });
});
