import { NgZone } from '@angular/core';
import { fakeAsync, flush, TestBed, tick } from '@angular/core/testing';
import { debounceTime, interval, NEVER, of, startWith, take, timer } from 'rxjs';
import { injectChronometer } from '../../src/angular/index.js';
import {
  Chronometer,
  chronometerScheduler,
  FutureAction,
  FutureTimeoutError,
  Poller,
  RateLimiter,
  repeatEvery,
  SettableFuture,
  startAt,
  submit,
  toFuture,
  waitFor,
} from '../../src/index.js';
import { render, watchErrorHandler } from './fixtures.js';

// With this option fakeAsync fails a spec that leaves a timer, where it would otherwise run the timer.
const strictly = (spec) => fakeAsync(spec, { flush: false });
const DAY = 86_400_000;

describe('Under fakeAsync, with no set-up,', () => {
  watchErrorHandler();

  // How long each takes, and how to start it.
  for (const [name, [duration, start]] of Object.entries({
    waitFor: [100, () => waitFor(100)],
    "RxJS's timer": [100, () => toFuture(timer(100, chronometerScheduler))],
    "RxJS's interval": [300, () => toFuture(interval(100, chronometerScheduler).pipe(take(3)))],
    "RxJS's debounceTime": [
      100,
      () => toFuture(NEVER.pipe(startWith(1), debounceTime(100, chronometerScheduler), take(1))),
    ],
    repeatEvery: [200, () => repeatEvery(100, () => {}, { count: 3 })],
    'a series of promises': [200, () => repeatEvery(100, () => Promise.resolve(), { count: 3 })],
    'a FutureAction': [300, () => new Chronometer().execute(FutureAction.every(100, () => {}).setCount(3))],
    'a moment a day away': [DAY, () => toFuture(of(1).pipe(startAt(new Date(Date.now() + DAY))))],
    'a timeout': [100, () => new SettableFuture().withTimeout(100).recover(FutureTimeoutError, () => {})],
    'a Poller': [200, (checks = 0) => new Poller(100).watch(() => ++checks === 3)],
    'a RateLimiter': [
      100,
      (limiter = new RateLimiter({ limit: 1, interval: 100 })) =>
        [1, 2].map(() => limiter.submit(() => {}))[1],
    ],
  })) {
    for (const [where, run] of Object.entries({
      outside: (work) => work(),
      inside: (work) => TestBed.inject(NgZone).run(work),
    })) {
      it(
        `tick() runs ${name} exactly on time, ${where} Angular's zone`,
        strictly(() => {
          const future = run(start);
          tick(duration - 1);
          expect(future.state).toBe('pending');
          tick(1);
          expect(future.state).toBe('succeeded');
        }),
      );

      it(
        `flush() runs ${name}, ${where} Angular's zone`,
        strictly(() => {
          const future = run(start);
          expect(flush()).toBe(duration);
          expect(future.state).toBe('succeeded');
        }),
      );

      it(
        `cancelling ${name} leaves no timer, ${where} Angular's zone`,
        strictly(() => {
          run(start).cancel();
          expect(flush()).toBe(0);
        }),
      );
    }
  }

  it(
    'work with no delay runs at tick(), not before',
    strictly(() => {
      const future = submit(() => 7, { executor: chronometerScheduler });
      expect(future.state).toBe('pending');
      tick();
      expect(future.resultNow()).toBe(7);
    }),
  );

  it(
    "scheduled work takes its turn among the test's own timers, and a chronometer reads the fake time",
    strictly(() => {
      const chronometer = new Chronometer().start();
      const log = [];
      const note = (name) => () => log.push(`${name} ${chronometer.elapsed()}`);
      waitFor(30, note('waitFor'));
      setTimeout(note('setTimeout'), 20);
      waitFor(10, note('waitFor'));
      flush();
      expect(log).toEqual(['waitFor 10', 'setTimeout 20', 'waitFor 30']);
    }),
  );

  it(
    "a component's endless action updates its view at each tick, and ends with it",
    strictly(() => {
      const state = { runs: 0 };
      const view = TestBed.inject(NgZone).run(() =>
        render('{{ state.runs }}', () => {
          injectChronometer().execute(FutureAction.every({ minutes: 1 }, () => void state.runs++));
          return { state };
        }),
      );
      tick(120_000);
      expect(view.text()).toBe('2');
      view.destroy();
      flush();
      expect(state.runs).toBe(2);
    }),
  );

  it('real work that was pending before is not run by the fake time, and still runs afterwards', async () => {
    const real = waitFor(20, () => 'real');
    strictly(() => {
      const faked = waitFor(1000, () => 'faked');
      flush();
      expect([real.state, faked.state]).toEqual(['pending', 'succeeded']);
    })();
    expect(await real).toBe('real');
  });
});
