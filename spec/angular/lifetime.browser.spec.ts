import { DestroyRef, inject, Injector } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { cancelOnDestroy, futureSignal, injectChronometer, trackPending } from '../../src/angular/index.js';
import { immediateFuture } from '../../src/index.js';
import { childInjector, render, runningWork, watchErrorHandler } from './fixtures.js';

describe('What lives as long as its caller', () => {
  watchErrorHandler();

  for (const [name, bind] of Object.entries({
    cancelOnDestroy,
    futureSignal,
    trackPending,
    injectChronometer,
  })) {
    const call = (future, options?) => (bind === injectChronometer ? bind(options) : bind(future, options));

    it(`${name} needs an injection context or an injector, and without one leaves the future alone`, () => {
      const { future } = runningWork();
      expect(() => call(future)).toThrowError(new RegExp(`NG0203: ${name}\\(\\) can only be used within`));
      expect(future.state).toBe('pending');
      future.subscribe().unsubscribe();
      expect(future.state).toBe('cancelled');
    });

    it(`${name} refuses bad options`, () => {
      const future = immediateFuture(1);
      expect(() => call(future, 5)).toThrowError(TypeError, 'Expected options to be an object, got 5');
      expect(() => call(future, { injector: {} })).toThrowError(
        TypeError,
        'Expected injector to be an Injector, got an object',
      );
    });
  }

  for (const [name, bind] of Object.entries({ cancelOnDestroy, futureSignal, trackPending })) {
    it(`${name} refuses a promise`, () => {
      expect(() => TestBed.runInInjectionContext(() => bind(Promise.resolve()))).toThrowError(
        TypeError,
        'Expected future to be a ListenableFuture, got an object',
      );
    });

    it(`${name} leaves nothing with a long-lived injector once the future is done`, () => {
      const hooks = new Set();
      const onDestroy = (hook) => (hooks.add(hook), () => hooks.delete(hook));
      const parent = TestBed.inject(Injector);
      const injector = { get: (token) => (token === DestroyRef ? { onDestroy } : parent.get(token)) };
      const work = runningWork();
      bind(work.future, { injector });
      expect(hooks.size).toBe(1);
      work.resolve(1);
      bind(work.future, { injector });
      expect(hooks.size).toBe(0);
    });

    it(`${name} leaves no listener on a long-lived future once the caller is destroyed`, () => {
      const future = runningWork().future.keepAlive();
      // The future stands for one that an order does not end, so that only removal can empty the set.
      spyOn(future, 'cancel');
      const listeners = new Set();
      for (const method of ['addListener', 'subscribe']) {
        spyOn(future, method).and.callFake(
          (listener) => (listeners.add(listener), { unsubscribe: () => listeners.delete(listener) }),
        );
      }
      const view = render('', () => void bind(future));
      expect(listeners.size).toBeGreaterThan(0);
      view.destroy();
      expect(listeners.size).toBe(0);
    });
  }

  // The toolchain rows for Angular 19 and 20 meet the real ones.
  for (const [answer, onDestroy] of Object.entries({
    throws: () => {
      throw new Error('NG0911: View has already been destroyed');
    },
    'calls back at once': (callback) => (callback(), () => {}),
  })) {
    it(`knows a destroyed view of an older Angular, which only ${answer}`, () => {
      const injector = { get: (token) => (token === DestroyRef ? { onDestroy } : fail('Asked for more')) };
      expect(trackPending(runningWork().future, { injector }).state).toBe('pending');
      expect(cancelOnDestroy(runningWork().future, { injector }).state).toBe('cancelled');
    });
  }

  for (const [name, bind] of Object.entries({ cancelOnDestroy, futureSignal })) {
    it(`${name} follows the given injector, not the injection context`, () => {
      const injector = childInjector();
      const { future } = runningWork();
      render('', () => void bind(future, { injector })).destroy();
      expect(future.state).toBe('pending');
      injector.destroy();
      expect(future.state).toBe('cancelled');
    });

    it(`${name} ends the work at once for a component that is destroyed already`, () => {
      const view = render('', () => ({ injector: inject(Injector) }));
      view.destroy();
      const work = runningWork();
      bind(work.future, { injector: view.fields.injector });
      expect(work.signal.aborted).toBeTrue();
    });

    it(`${name} ends the work at once for an environment injector that is destroyed already`, () => {
      const injector = childInjector();
      injector.destroy();
      const work = runningWork();
      bind(work.future, { injector });
      expect(work.signal.aborted).toBeTrue();
    });
  }
});
