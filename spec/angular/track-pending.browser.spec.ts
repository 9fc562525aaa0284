import { ApplicationRef, inject, Injector, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { trackPending } from '../../src/angular/index.js';
import { immediateFuture } from '../../src/index.js';
import { hostTurn, takeReports } from '../support/reports.js';
import { childInjector, render, runningWork, watchErrorHandler } from './fixtures.js';

function isStable() {
  let stable;
  TestBed.inject(ApplicationRef)
    .isStable.subscribe((now) => (stable = now))
    .unsubscribe();
  return stable;
}
const whenStable = () => TestBed.inject(ApplicationRef).whenStable();

describe('trackPending', () => {
  watchErrorHandler();

  for (const [ending, end] of Object.entries({
    succeeds: (work) => work.resolve(7),
    fails: (work) => (work.future.onFailure(() => {}), work.reject('broken')),
    'is cancelled': (work) => work.future.cancel(),
    'is let go by its last subscriber': (work) => work.future.subscribe().unsubscribe(),
  })) {
    it(`returns the future, and keeps the application unstable until it ${ending}`, async () => {
      const work = runningWork();
      await whenStable();
      expect(TestBed.runInInjectionContext(() => trackPending(work.future))).toBe(work.future);
      await hostTurn();
      expect(isStable()).toBeFalse();
      end(work);
      await expectAsync(whenStable()).toBeResolved();
    });
  }

  it('becomes stable only after the view shows what an await of the future stored', async () => {
    const work = runningWork();
    const view = render('{{ value() }}', () => {
      const value = signal('none');
      (async () => value.set(await trackPending(work.future)))();
      return { value };
    });
    const text = view.stableText();
    await hostTurn();
    work.resolve('loaded');
    expect(await text).toBe('loaded');
  });

  it('stops when its component is destroyed, and leaves the future running', async () => {
    const { future } = runningWork();
    render('', () => void trackPending(future)).destroy();
    await whenStable();
    expect(future.state).toBe('pending');
  });

  it('does nothing for a future that is done, or a caller that is destroyed', async () => {
    const view = render('', () => ({ injector: inject(Injector) }));
    const injector = childInjector();
    view.destroy();
    injector.destroy();
    await whenStable();
    const done = immediateFuture(1);
    expect(trackPending(done, { injector: TestBed.inject(Injector) })).toBe(done);
    trackPending(runningWork().future, view.fields);
    trackPending(runningWork().future, { injector });
    expect(isStable()).toBeTrue();
  });

  it('does not handle a failure', async () => {
    const work = runningWork();
    TestBed.runInInjectionContext(() => trackPending(work.future));
    work.reject('broken');
    expect((await takeReports()).unobserved).toEqual(['broken']);
  });
});
