import { NgZone, resource, signal } from '@angular/core';
import { rxResource, takeUntilDestroyed, toSignal } from '@angular/core/rxjs-interop';
import { TestBed } from '@angular/core/testing';
import { futureSignal } from '../../src/angular/index.js';
import { deferFuture, fromFuture, submit, toFuture, toPromise } from '../../src/index.js';
import { hostTurn } from '../support/reports.js';
import { render, runningWork, testHttp, until, watchErrorHandler } from './fixtures.js';

// In Angular's zone, as an application's own change detection is.
const runEffects = () => TestBed.inject(NgZone).run(() => TestBed.tick());

describe("A future among Angular's own tools", () => {
  const { takeErrors } = watchErrorHandler();

  // Each takes a function that starts a future, and gives a template and the fields for it.
  const consumers = {
    'fromFuture(f) | async': ['{{ value | async }}', (start) => fromFuture(start())],
    'toSignal(f)': ['{{ value() }}', (start) => toSignal(start())],
    'toSignal(fromFuture(f))': ['{{ value() }}', (start) => toSignal(fromFuture(start()))],
    futureSignal: ['{{ value().value }}', (start) => futureSignal(start())],
    takeUntilDestroyed: [
      '{{ value() }}',
      (start) => toSignal(start().pipe(takeUntilDestroyed()), { manualCleanup: true }),
    ],
    'resource with toPromise': [
      '{{ value.value() }}',
      (start) => resource({ loader: ({ abortSignal }) => toPromise(start(), { signal: abortSignal }) }),
    ],
    'rxResource with deferFuture': [
      '{{ value.value() }}',
      (start) => rxResource({ stream: () => deferFuture(start) }),
    ],
  };

  for (const [name, [template, consume]] of Object.entries(consumers)) {
    describe(name, () => {
      async function show(start) {
        const starting = jasmine.createSpy('start').and.callFake(start);
        const view = render(template, () => ({ value: consume(starting) }));
        runEffects();
        await until(() => starting.calls.any());
        return view;
      }

      it("shows HttpClient's response", async () => {
        const { http, backend } = testHttp();
        const view = await show(() => toFuture(http.get('/user')).map(({ name }) => name));
        expect(view.text()).toBe('');
        backend.expectOne('/user').flush({ name: 'loaded' });
        expect(await view.stableText()).toBe('loaded');
      });

      it('aborts the request that only its destroyed component waited for, and tells ErrorHandler nothing', async () => {
        const { http, backend } = testHttp();
        const view = await show(() => toFuture(http.get('/user')).map(({ name }) => name));
        const request = backend.expectOne('/user');
        expect(request.cancelled).toBeFalse();
        view.destroy();
        expect(request.cancelled).toBeTrue();
        await hostTurn();
        expect(takeErrors()).toEqual([]);
      });

      it('leaves the work running for another component that waits for it', async () => {
        const work = runningWork();
        const leaving = await show(() => work.future);
        const staying = await show(() => work.future);
        leaving.destroy();
        work.resolve('loaded');
        expect(await staying.stableText()).toBe('loaded');
      });

      it('leaves the work running for a service that keeps it alive', async () => {
        const work = runningWork();
        (await show(() => work.future.keepAlive())).destroy();
        expect([work.future.state, work.signal.aborted]).toEqual(['pending', false]);
      });
    });
  }

  for (const [name, create] of Object.entries({
    resource: (params, task) =>
      resource({
        params,
        loader: ({ params, abortSignal }) => submit(() => task(params), { signal: abortSignal }),
      }),
    rxResource: (params, task) =>
      rxResource({ params, stream: ({ params }) => deferFuture(() => task(params)) }),
  })) {
    it(`${name} aborts the stale load when its parameter changes, and shows a failure as it was thrown`, async () => {
      const loads = { first: runningWork(), second: runningWork() };
      const key = signal('first');
      const { fields, fixture } = render('', () => ({ data: create(key, (name) => loads[name].future) }));
      runEffects();
      key.set('second');
      runEffects();
      expect([loads.first.signal.aborted, loads.second.signal.aborted]).toEqual([true, false]);
      await hostTurn();
      expect(fields.data.status()).toBe('loading');
      const failure = new Error('broken');
      loads.second.reject(failure);
      await fixture.whenStable();
      expect(fields.data.error()).toBe(failure);
    });
  }

  it('is taken for a promise by the async pipe when bare, which shows it but never lets go', async () => {
    const [shown, left] = [runningWork(), runningWork()];
    const view = render('{{ shown | async }}{{ left | async }}', () => ({
      shown: shown.future,
      left: left.future,
    }));
    await view.stableText();
    shown.resolve('loaded');
    await hostTurn();
    expect(await view.stableText()).toBe('loaded');
    view.destroy();
    expect(left.future.state).toBe('pending');
  });

  it('aborts its HttpClient request when cancelled, but not with cancel(false)', () => {
    const { http, backend } = testHttp();
    const futures = ['/aborted', '/left'].map((url) => submit(() => http.get(url)).map(String));
    const requests = backend.match(() => true);
    futures[0].cancel();
    futures[1].cancel(false);
    expect(requests.map(({ cancelled }) => cancelled)).toEqual([true, false]);
  });
});
