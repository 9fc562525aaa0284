import { ApplicationRef, NgZone, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { interval } from 'rxjs';
import { injectChronometer } from '../../src/angular/index.js';
import {
  chronometerScheduler,
  FutureAction,
  Poller,
  RateLimiter,
  repeatEvery,
  SettableFuture,
  waitFor,
} from '../../src/index.js';
import { render, until, watchErrorHandler } from './fixtures.js';

const HOUR = 3_600_000;

describe('An application with timed work on the real clock', () => {
  watchErrorHandler();

  it('becomes stable while a FutureAction repeats, and shows each run', async () => {
    const runs = signal(0);
    let release;
    // A run lasts until the spec has seen it, so that no host is too slow to show it.
    const run = () => (runs.update((count) => count + 1), (release = new SettableFuture()));
    const view = render('{{ runs() }}', () => ({
      runs,
      action: injectChronometer().execute(FutureAction.every(5, run)),
    }));
    for (const count of [1, 2, 3]) {
      await until(() => runs() === count);
      expect(await view.stableText()).toBe(`${count}`);
      TestBed.inject(NgZone).run(() => release.set());
    }
    expect(view.fields.action.state).toBe('pending');
    view.destroy();
  });

  for (const [name, start] of Object.entries({
    'a FutureAction': () => injectChronometer().execute(FutureAction.every(HOUR, () => {})),
    'a daily FutureAction': () => injectChronometer().execute(FutureAction.alwaysAt('9:00', () => {})),
    repeatEvery: () => repeatEvery(HOUR, () => {}),
    waitFor: () => waitFor(HOUR),
    withTimeout: () => new SettableFuture().withTimeout(HOUR),
    'a Poller': () => new Poller(HOUR).watch(() => false),
    'a RateLimiter': () => {
      const limiter = new RateLimiter({ limit: 1, interval: HOUR });
      return [1, 2].map(() => limiter.submit(() => {}))[1];
    },
    "RxJS's interval on chronometerScheduler": () => {
      const subscription = interval(HOUR, chronometerScheduler).subscribe();
      return { cancel: () => subscription.unsubscribe() };
    },
  })) {
    it(`becomes stable while ${name} waits`, async () => {
      const before = chronometerScheduler.pending;
      const work = TestBed.inject(NgZone).run(() => TestBed.runInInjectionContext(start));
      await TestBed.inject(ApplicationRef).whenStable();
      expect(chronometerScheduler.pending).toBe(before + 1);
      work.cancel();
    });
  }
});
