import { inject, Injectable } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { cancelOnDestroy } from '../../src/angular/index.js';
import { CancellationError, fromFuture, ignoreCancellation, SettableFuture } from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { render, runningWork, watchErrorHandler } from './fixtures.js';

describe('cancelOnDestroy', () => {
  const { takeErrors } = watchErrorHandler();

  it('returns the future, and aborts its work when the component is destroyed', () => {
    const work = runningWork();
    const view = render('', () => ({ returned: cancelOnDestroy(work.future) }));
    expect(view.fields.returned).toBe(work.future);
    expect(work.signal.aborted).toBeFalse();
    view.destroy();
    expect([work.future.state, work.signal.aborted]).toEqual(['cancelled', true]);
  });

  it('is an order, which ends a future that has an owner and other waiters', () => {
    const future = new SettableFuture();
    const error = jasmine.createSpy('error');
    future.subscribe({ error });
    render('', () => void cancelOnDestroy(future)).destroy();
    expect(error).toHaveBeenCalledOnceWith(jasmine.any(CancellationError));
  });

  it("cancels a service's future with the application, not with the component that first asked for it", () => {
    @Injectable({ providedIn: 'root' })
    class Service {
      future = cancelOnDestroy(runningWork().future);
    }
    const view = render('', () => ({ future: inject(Service).future }));
    view.destroy();
    expect(view.fields.future.state).toBe('pending');
    TestBed.resetTestingModule();
    expect(view.fields.future.state).toBe('cancelled');
  });

  it('does not wait, so the last subscriber to leave still ends the work', () => {
    const { future } = runningWork();
    render('', () => void cancelOnDestroy(future));
    future.subscribe().unsubscribe();
    expect(future.state).toBe('cancelled');
  });

  it('does not handle a failure', async () => {
    const work = runningWork();
    render('', () => void cancelOnDestroy(work.future));
    work.reject('broken');
    expect((await takeReports()).unobserved).toEqual(['broken']);
  });

  it('makes an await throw CancellationError, so that the code after it does not run', async () => {
    const log = [];
    const load = async () => {
      try {
        log.push(await cancelOnDestroy(runningWork().future));
      } finally {
        log.push('finally');
      }
    };
    const view = render('', () => ({ loading: load() }));
    view.destroy();
    await expectAsync(view.fields.loading).toBeRejectedWithError(CancellationError);
    expect(log).toEqual(['finally']);
  });

  it("is not heard by the async pipe of the component's own template", () => {
    const { future } = runningWork();
    render('{{ value | async }}', () => ({ value: fromFuture(cancelOnDestroy(future)) })).destroy();
    expect(future.state).toBe('cancelled');
    expect(takeErrors()).toEqual([]);
  });

  it("is an error to another component's async pipe, unless that ignores cancellation", () => {
    const { future } = runningWork();
    render('{{ plain | async }} {{ ignoring | async }}', () => ({
      plain: fromFuture(future),
      ignoring: future.pipe(ignoreCancellation()),
    }));
    render('', () => void cancelOnDestroy(future)).destroy();
    expect(takeErrors()).toEqual([jasmine.any(CancellationError)]);
  });
});
