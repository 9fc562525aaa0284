import { computed, isWritableSignal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { futureSignal } from '../../src/angular/index.js';
import { CancellationError } from '../../src/index.js';
import { render, runningWork, watchErrorHandler } from './fixtures.js';

describe('futureSignal', () => {
  watchErrorHandler();
  const show = (future) => render('{{ outcome().state }}', () => ({ outcome: futureSignal(future) }));
  const failure = new Error('broken');

  for (const [ending, end, outcome] of [
    ['a value', (work) => work.resolve(7), { state: 'succeeded', value: 7 }],
    ['a failure', (work) => work.reject(failure), { state: 'failed', error: failure }],
    ['a failure with undefined', (work) => work.reject(undefined), { state: 'failed', error: undefined }],
    [
      'a cancellation',
      (work) => work.future.cancel(),
      { state: 'cancelled', error: jasmine.any(CancellationError) },
    ],
  ]) {
    it(`is pending, then shows ${ending} at once and updates the view`, async () => {
      const work = runningWork();
      const view = show(work.future);
      expect(view.fields.outcome()).toEqual({ state: 'pending' });
      expect(await view.stableText()).toBe('pending');
      end(work);
      expect(view.fields.outcome()).toEqual(outcome);
      expect(await view.stableText()).toBe(outcome.state);
    });

    it(`is never pending for a future that already has ${ending}`, () => {
      const work = runningWork();
      end(work);
      expect(TestBed.runInInjectionContext(() => futureSignal(work.future))()).toEqual(outcome);
    });
  }

  it('cannot be written to', () => {
    expect(isWritableSignal(show(runningWork().future).fields.outcome)).toBeFalse();
  });

  it('ends the work when the last component that shows it is destroyed', () => {
    const work = runningWork();
    const views = [show(work.future), show(work.future)];
    views[0].destroy();
    expect(work.signal.aborted).toBeFalse();
    views[1].destroy();
    expect([work.future.state, work.signal.aborted]).toEqual(['cancelled', true]);
  });

  it('lets go of each step up to the one that a service keeps alive', () => {
    const cached = runningWork().future.keepAlive();
    const derived = cached.map(String);
    show(derived).destroy();
    expect([derived.state, cached.state]).toEqual(['cancelled', 'pending']);
  });

  it('stops changing once its component is destroyed', () => {
    const work = runningWork();
    const view = show(work.future.keepAlive());
    view.destroy();
    work.resolve(7);
    expect(view.fields.outcome()).toEqual({ state: 'pending' });
  });

  it('hears a future that is settled inside a computed', () => {
    const work = runningWork();
    const view = show(work.future);
    computed(() => work.resolve(7))();
    expect(view.fields.outcome()).toEqual({ state: 'succeeded', value: 7 });
  });
});
