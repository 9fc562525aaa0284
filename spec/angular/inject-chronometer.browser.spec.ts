import { inject, Injector, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { CHRONOMETER_SCHEDULER, injectChronometer, provideChronometer } from '../../src/angular/index.js';
import { Chronometer, ChronometerScheduler, chronometerScheduler, FutureAction } from '../../src/index.js';
import { VirtualClock } from '../../src/testing/index.js';
import { childInjector, render, watchErrorHandler } from './fixtures.js';

describe('CHRONOMETER_SCHEDULER', () => {
  it('is the shared scheduler, with no provider', () => {
    expect(TestBed.inject(CHRONOMETER_SCHEDULER)).toBe(chronometerScheduler);
  });

  it("is a scheduler of the injector's own under provideChronometer", () => {
    const scheduler = childInjector([provideChronometer()]).get(CHRONOMETER_SCHEDULER);
    expect(scheduler).toBeInstanceOf(ChronometerScheduler);
    expect(scheduler).not.toBe(chronometerScheduler);
  });

  it('runs on the clock given to provideChronometer', () => {
    const injector = childInjector([provideChronometer({ clock: new VirtualClock(new Date(1234)) })]);
    expect(injector.get(CHRONOMETER_SCHEDULER).now()).toBe(1234);
  });

  it('has a bad clock refused at the call of provideChronometer', () => {
    expect(() => provideChronometer({ clock: {} })).toThrowError(TypeError, /clock to be a Clock/);
  });
});

describe('injectChronometer', () => {
  watchErrorHandler();
  let clock;
  beforeEach(() => {
    clock = new VirtualClock();
    TestBed.configureTestingModule({ providers: [provideChronometer({ clock })] });
  });
  const pending = () => TestBed.inject(CHRONOMETER_SCHEDULER).pending;

  it('gives a new chronometer each time, not yet started', () => {
    const [first, second] = TestBed.runInInjectionContext(() => [injectChronometer(), injectChronometer()]);
    expect(first).toBeInstanceOf(Chronometer);
    expect(first).not.toBe(second);
    second.start();
    clock.advance(50);
    expect([first.elapsed(), second.elapsed()]).toEqual([0, 50]);
  });

  it('runs actions on the provided clock until the component is destroyed', async () => {
    const runs = signal(0);
    const view = render('{{ runs() }}', () => {
      const chronometer = injectChronometer();
      const action = chronometer.execute(FutureAction.every(100, () => runs.update((count) => count + 1)));
      return { runs, chronometer, action };
    });
    clock.advance(250);
    expect(await view.stableText()).toBe('2');
    view.destroy();
    expect([view.fields.action.state, pending()]).toEqual(['cancelled', 0]);
    clock.advance(1000);
    expect([runs(), view.fields.chronometer.elapsed()]).toEqual([2, 250]);
  });

  it('aborts a run in flight when the given injector is destroyed', () => {
    const injector = childInjector();
    let aborted;
    injectChronometer({ injector }).execute(
      FutureAction.in(10, ({ signal }) => ((aborted = () => signal.aborted), new Promise(() => {}))),
    );
    clock.advance(10);
    expect(aborted()).toBeFalse();
    injector.destroy();
    expect(aborted()).toBeTrue();
  });

  it('cancels an action that is executed after the component is destroyed', () => {
    const view = render('', () => ({ early: injectChronometer(), injector: inject(Injector) }));
    view.destroy();
    const run = jasmine.createSpy('run');
    for (const chronometer of [view.fields.early, injectChronometer(view.fields)]) {
      expect(chronometer.execute(FutureAction.every(10, run)).state).toBe('cancelled');
    }
    expect(pending()).toBe(0);
    clock.advance(100);
    expect(run).not.toHaveBeenCalled();
  });

  it('cancels the actions of an environment injector that is destroyed already', () => {
    const injector = childInjector();
    injector.destroy();
    expect(injectChronometer({ injector }).execute(FutureAction.every(10, fail)).state).toBe('cancelled');
  });

  it('cancels the actions of a component whose application is destroyed already', () => {
    const { injector } = render('', () => ({ injector: inject(Injector) })).fields;
    TestBed.resetTestingModule();
    expect(injectChronometer({ injector }).execute(FutureAction.every(10, fail)).state).toBe('cancelled');
  });
});
