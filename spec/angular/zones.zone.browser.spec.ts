import { NgZone } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { of } from 'rxjs';
import { injectChronometer } from '../../src/angular/index.js';
import {
  allAsList,
  Chronometer,
  chronometerScheduler,
  ConcurrencyLimiter,
  FutureAction,
  KeyedExecutorLimiter,
  mergeMapLimited,
  Poller,
  RateLimiter,
  repeatEvery,
  ReschedulingOperation,
  ScheduledExecutor,
  SettableFuture,
  submit,
  waitFor,
} from '../../src/index.js';
import { hostTurn } from '../support/reports.js';
import { render, until, watchErrorHandler } from './fixtures.js';

const inside = (work) => TestBed.inject(NgZone).run(work);
const outside = (work) => TestBed.inject(NgZone).runOutsideAngular(work);

describe('Change detection with zone.js', () => {
  watchErrorHandler();

  it('shows a plain field after each run of a FutureAction, and is stable in between', async () => {
    const state = { runs: 0 };
    const seen = new Set();
    const view = inside(() =>
      render('{{ note(state.runs) }}', () => ({
        state,
        note: (runs) => (seen.add(runs), runs),
        action: injectChronometer().execute(FutureAction.every(5, () => void state.runs++)),
      })),
    );
    await until(() => state.runs >= 3);
    expect(Number(await view.stableText())).toBeGreaterThanOrEqual(3);
    expect([...seen]).toEqual(jasmine.arrayContaining([1, 2, 3]));
    view.destroy();
  });

  for (const [first, second] of [
    [inside, outside],
    [outside, inside],
  ]) {
    it(`follows only the work scheduled inside Angular's zone, when the timer was set ${first.name}`, async () => {
      let checks = 0;
      await render('{{ check() }}', () => ({ check: () => void checks++ })).stableText();
      const log = [];
      const runs = [first, second].map((where) =>
        where(() =>
          waitFor(20, () => {
            log.push([where.name, checks]);
          }),
        ),
      );
      // Entering the zone to schedule has caused checks of its own.
      checks = 0;
      await until(() => runs.every((run) => run.isDone()));
      const checksAfter = [log[1][1] - log[0][1], checks - log[1][1]];
      expect(log.map(([name]) => name)).toEqual([first.name, second.name]);
      expect(log[0][1]).toBe(0);
      expect(checksAfter.map((count) => count > 0)).toEqual([first === inside, second === inside]);
    });
  }

  it('hears nothing of a series outside the zone, while a long wait inside it shares the timer', async () => {
    const waiting = inside(() => waitFor({ hours: 1 }));
    await hostTurn();
    const entered = jasmine.createSpy('entered');
    TestBed.inject(NgZone).onUnstable.subscribe(entered);
    await outside(() => repeatEvery(2, () => {}, { count: 5 }));
    expect(entered).not.toHaveBeenCalled();
    waiting.cancel();
  });
});

describe('Deferred work with zone.js', () => {
  const inZone = (name, work) => Zone.root.fork({ name }).run(work);
  const zoneName = () => Zone.current.name;

  // Each is given work that reports its zone, and is called twice, from two zones, on one shared object.
  for (const [name, share] of Object.entries({
    'a scheduler': () => (work) => submit(work, { executor: chronometerScheduler }),
    waitFor: () => (work) => waitFor(2, work),
    'a later run of repeatEvery': () => (work) => repeatEvery(2, work, { count: 3 }),
    'a Chronometer':
      (chronometer = new Chronometer()) =>
      (work) =>
        chronometer.execute(FutureAction.every(2, work).setCount(2)),
    'a ScheduledExecutor':
      (executor = new ScheduledExecutor()) =>
      (work) =>
        executor.schedule(work, 2),
    'a RateLimiter':
      (limiter = new RateLimiter({ limit: 1, interval: 2 })) =>
      (work) =>
        limiter.submit(work),
    'a later check of a Poller':
      (poller = new Poller(2)) =>
      (work) => {
        const zones = [];
        return poller.watch(() => zones.push(work()) === 3).map(() => zones[2]);
      },
    'a ReschedulingOperation': () => (work) => {
      const result = new SettableFuture();
      inZone('maker', () => new ReschedulingOperation(() => void result.set(work()), 2)).signalToRun();
      return result;
    },
  })) {
    it(`runs in the zone of the call that gave it to ${name}`, async () => {
      const defer = inZone('maker', share);
      expect(await allAsList(['a', 'b'].map((zone) => inZone(zone, () => defer(zoneName))))).toEqual([
        'a',
        'b',
      ]);
    });
  }

  for (const [name, executorOf] of Object.entries({
    ConcurrencyLimiter: () => new ConcurrencyLimiter({ maxConcurrency: 1 }),
    KeyedExecutorLimiter: () => new KeyedExecutorLimiter({ maxConcurrencyPerKey: 1 }).executorForKey('key'),
  })) {
    it(`runs in its submitter's zone, not in the one that freed the slot of a ${name}`, () => {
      const executor = executorOf();
      const blocker = new SettableFuture();
      executor.submit(() => blocker);
      const queued = inZone('submitter', () => executor.submit(zoneName));
      inZone('freer', () => blocker.set());
      expect(queued.resultNow()).toBe('submitter');
    });
  }

  it('projects a value that waited in mergeMapLimited in the zone where it arrived', () => {
    const blocker = new SettableFuture();
    const zones = [];
    const project = (value) => (zones.push(zoneName()), value);
    inZone('source', () => of(blocker, 2).pipe(mergeMapLimited(project, 1)).subscribe());
    inZone('freer', () => blocker.set());
    expect(zones).toEqual(['source', 'source']);
  });

  it("runs a callback in the zone that added it if it has a where, and else in the settler's", async () => {
    const future = new SettableFuture();
    const steps = inZone('adder', () => [future.map(zoneName, chronometerScheduler), future.map(zoneName)]);
    inZone('settler', () => future.set());
    expect(await allAsList(steps)).toEqual(['adder', 'settler']);
  });

  it('sets no host timer in the zone of its caller', async () => {
    const sources = [];
    const onScheduleTask = (parent, _current, target, task) => (
      sources.push(task.source),
      parent.scheduleTask(target, task)
    );
    const zone = Zone.root.fork({ name: 'watched', onScheduleTask });
    await allAsList(zone.run(() => [waitFor(0), waitFor(2), repeatEvery(1, () => {}, { count: 3 })]));
    expect(sources).toEqual([]);
  });
});
