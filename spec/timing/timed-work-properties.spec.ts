import fc from 'fast-check';
import { Observable } from 'rxjs';
import {
  Chronometer,
  ChronometerScheduler,
  FutureAction,
  RejectedExecutionError,
  ScheduledExecutor,
} from '../../src/index.js';
import { VirtualClock } from '../../src/testing/index.js';
import { takeReports } from '../support/reports.js';
import { hasty, MINUTE, multiplesOf } from './stage.js';

// Whole multiples of ten seconds, so that slots, ends of runs and disturbances often coincide.
const time = (least, most) => fc.integer({ min: least, max: most }).map((steps) => steps * 10_000);

const job = fc.record({
  kind: fc.constantFrom('once', 'rate', 'delay', 'moment', 'schedule'),
  wait: time(0, 20),
  period: time(1, 20),
  missed: fc.constantFrom('once', 'skip', 'all'),
  lengths: fc.array(fc.oneof(fc.constant(0), time(0, 30)), { minLength: 1, maxLength: 3 }),
  failsAt: fc.option(fc.nat(4), { freq: 2 }),
});

const step = (weight, name, argument) => ({ weight, arbitrary: fc.tuple(fc.constant(name), argument) });
const steps = fc.array(
  fc.oneof(
    step(8, 'schedule', job),
    step(10, 'advance', time(0, 40)),
    step(2, 'cancel', fc.tuple(fc.nat(), fc.boolean())),
    step(3, 'stall', time(1, 40)),
    step(2, 'sleep', time(1, 60)),
    step(3, 'changeClock', time(-60, 60)),
    step(1, 'shutdown', fc.boolean()),
  ),
  { maxLength: 30, size: 'max' },
);

function check(holds, fault) {
  if (!holds) throw new Error(fault);
}

/** Carries out the steps, and keeps a record of each job's runs. */
class World {
  clock = new VirtualClock(new Date('2026-01-05T08:00Z'));
  timers = new Set();
  jobs = [];

  constructor(isHasty) {
    const base = isHasty ? hasty(this.clock) : this.clock;
    const setTimer = (callback, delay) => {
      const clear = base.setTimer(() => (this.timers.delete(clear), callback()), delay);
      this.timers.add(clear);
      return () => (this.timers.delete(clear), clear());
    };
    const clock = { now: () => base.now(), monotonic: () => base.monotonic(), setTimer };
    this.scheduler = new ChronometerScheduler({ clock });
    this.executor = new ScheduledExecutor({ scheduler: this.scheduler });
    this.chronometer = new Chronometer({ scheduler: this.scheduler });
  }

  schedule(plan) {
    const { clock, executor, chronometer } = this;
    const { kind, wait, period, missed } = plan;
    const isWall = kind === 'moment' || kind === 'schedule';
    const read = () => (isWall ? clock.now() : clock.monotonic());
    const job = {
      ...plan,
      read,
      origin: read(),
      lowest: read(),
      runs: [],
      isRefused: !isWall && executor.isShutdown(),
    };
    const task = () => this.startRun(job);
    const starters = {
      once: () => executor.schedule(task, wait),
      rate: () => executor.scheduleAtFixedRate(task, wait, period, { missed }),
      delay: () => executor.scheduleWithFixedDelay(task, wait, period),
      moment: () => chronometer.execute(FutureAction.at(new Date(job.origin + wait), task)),
      schedule: () => chronometer.execute(FutureAction.on(multiplesOf(period), task, { missed })),
    };
    job.future = starters[kind]().onFailure((error) => (job.error = error));
    this.jobs.push(job);
  }

  startRun(job) {
    const index = job.runs.length;
    const run = { start: job.read(), wasDone: job.future.isDone(), overlaps: job.runs.some(isInFlight) };
    job.runs.push(run);
    return new Observable((subscriber) => {
      const end = () =>
        index === job.failsAt ? subscriber.error('broken') : (subscriber.next(index), subscriber.complete());
      const length = job.lengths[index % job.lengths.length];
      const clear = length > 0 ? this.clock.setTimer(end, length) : end();
      return () => ((run.end = job.read()), clear?.());
    });
  }

  advance(length) {
    this.clock.advance(length);
    // The wall clock is read again within a minute, so by then nothing may be overdue.
    if (length >= MINUTE) for (const job of this.jobs) checkNotOverdue(job);
  }

  cancel([index, interrupts]) {
    this.jobs[index % this.jobs.length]?.future.cancel(interrupts);
  }

  stall(length) {
    this.clock.stall(length);
  }

  sleep(length) {
    this.clock.sleep(length);
  }

  changeClock(change) {
    this.clock.setWallTime(new Date(this.clock.now() + change));
    for (const job of this.jobs) if (job.runs.length === 0) job.lowest = Math.min(job.lowest, job.read());
  }

  shutdown(isAbrupt) {
    this.executor[isAbrupt ? 'shutdownNow' : 'shutdown']();
    this.chronometer.stop();
  }
}

const isInFlight = (run) => run.end === undefined;

/** The earliest time for the run after `runs`, worked out from the manual's rules alone. */
function earliestStart({ kind, wait, period, missed }, origin, runs) {
  const first = kind === 'schedule' ? (Math.floor(origin / period) + 1) * period : origin + wait;
  const last = runs.at(-1);
  if (!last) return first;
  if (kind === 'delay') return last.end + period;
  if (kind === 'once' || kind === 'moment') return Infinity;
  if (missed === 'all') return first + runs.length * period;
  const next = first + (Math.floor((last.start - first) / period) + 1) * period;
  return missed === 'skip' ? Math.max(next, first + Math.ceil((last.end - first) / period) * period) : next;
}

function checkNotOverdue(job) {
  if (job.future.isDone() || job.runs.some(isInFlight)) return;
  check(earliestStart(job, job.origin, job.runs) > job.read(), 'A run is overdue');
}

function checkRuns(job) {
  // A schedule may take up slots that come round because the clock was set back before its first run.
  const origin = job.kind === 'schedule' ? job.lowest : job.origin;
  job.runs.forEach((run, index) => {
    check(!run.overlaps, 'Two runs overlapped');
    check(!run.wasDone, 'A run started after its future was done');
    check(run.start >= earliestStart(job, origin, job.runs.slice(0, index)), 'A run was early or doubled');
    check(!isInFlight(run), 'A run never ended');
  });
  check(job.future.isDone(), 'A future never settled');
  check(job.isRefused === job.error instanceof RejectedExecutionError, 'Shutdown refused the wrong job');
}

describe('timed work under any mix of scheduling, cancelling, stalls, sleep, clock changes and shutdown', () => {
  it('is never early, doubled, overlapping or overdue, always settles, and leaves no timer', async () => {
    let runs = 0;
    const property = fc.property(steps, fc.boolean(), fc.boolean(), (program, isHasty, isAbrupt) => {
      const world = new World(isHasty);
      for (const [name, argument] of program) {
        world[name](argument);
        check(world.timers.size <= 1, 'The scheduler held two timers');
      }
      world.shutdown(isAbrupt);
      world.clock.advance({ minutes: 10 });
      world.jobs.forEach(checkRuns);
      check(world.executor.isTerminated(), 'The executor did not terminate');
      check(world.timers.size === 0 && world.scheduler.pending === 0, 'A timer was left');
      for (const { runs: own } of world.jobs) runs += own.length;
    });
    fc.assert(property, { seed: 20260105, numRuns: 1000 });
    expect(runs).toBeGreaterThan(5000);
    // A run that cancel(false) let go on may still fail.
    const { unobserved, suppressed, thrown } = await takeReports();
    expect([unobserved, [...new Set(suppressed)], thrown]).toEqual([[], ['broken'], []]);
  }, 120_000);
});
