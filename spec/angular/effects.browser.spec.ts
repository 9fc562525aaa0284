import { HttpResponse } from '@angular/common/http';
import { effect, Injector, signal, untracked } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { defer, NEVER, Subject } from 'rxjs';
import {
  cancelOnDestroy,
  futureSignal,
  injectChronometer,
  limitInterceptor,
  provideChronometer,
} from '../../src/angular/index.js';
import { ConcurrencyLimiter, FutureAction } from '../../src/index.js';
import { VirtualClock } from '../../src/testing/index.js';
import { childInjector, testHttp, watchErrorHandler } from './fixtures.js';

describe('An effect', () => {
  watchErrorHandler();
  let limiter, token, reads;
  beforeEach(() => {
    limiter = new ConcurrencyLimiter({ maxConcurrency: 1 });
    token = signal('old');
    reads = 0;
  });
  const readToken = () => (reads++, token());
  const authorize = (request, next) => next(request.clone({ setHeaders: { token: readToken() } }));

  /** Runs `body` in an effect, during which someone else's code must read the token. Then changes the token. */
  function expectNotToTrack(body) {
    const run = jasmine.createSpy('effect').and.callFake(() => void body());
    const readsBefore = reads;
    effect(run, { injector: TestBed.inject(Injector) });
    TestBed.tick();
    expect(reads).toBe(readsBefore + 1);
    token.set('new');
    TestBed.tick();
    expect(run).toHaveBeenCalledTimes(1);
  }

  describe('that sends a limited request', () => {
    it('does not track what a later interceptor reads', () => {
      const { http, backend } = testHttp(limitInterceptor(limiter), authorize);
      expectNotToTrack(() => http.post('/orders', {}).subscribe());
      expect(backend.match('/orders').length).toBe(1);
    });

    it('does not track what a later interceptor reads on subscription', () => {
      const { http } = testHttp(limitInterceptor(limiter), (request, next) =>
        defer(() => authorize(request, next)),
      );
      expectNotToTrack(() => http.post('/orders', {}).subscribe());
    });

    it('still tracks what it reads itself', () => {
      limiter.maxConcurrency = 2;
      const { http, backend } = testHttp(limitInterceptor(limiter));
      effect(() => void http.post('/orders', token()).subscribe(), { injector: TestBed.inject(Injector) });
      TestBed.tick();
      token.set('new');
      TestBed.tick();
      expect(backend.match('/orders').map(({ request }) => request.body)).toEqual(['old', 'new']);
    });
  });

  describe("does not track someone else's waiting request", () => {
    let running, backend;
    beforeEach(() => {
      const client = testHttp(limitInterceptor(limiter), authorize);
      backend = client.backend;
      running = limiter.submit(() => NEVER);
      client.http.get('/waiting').subscribe({ error: readToken });
    });

    it('when it frees the slot', () => {
      expectNotToTrack(() => running.cancel());
      expect(backend.match('/waiting').length).toBe(1);
    });

    it('when it raises the limit', () => expectNotToTrack(() => (limiter.maxConcurrency = 2)));

    it('when it empties the queue', () => expectNotToTrack(() => limiter.cancelQueued()));
  });

  describe("does not track someone else's queued task when it frees a slot", () => {
    it('by aborting a request', () => {
      const request = testHttp(limitInterceptor(limiter)).http.get('/a').subscribe();
      limiter.submit(readToken);
      expectNotToTrack(() => request.unsubscribe());
    });

    for (const [outcome, end] of Object.entries({
      answering: (response) => (response.next(new HttpResponse()), response.complete()),
      failing: (response) => response.error(new Error('Offline')),
    })) {
      it(`by ${outcome} a request`, () => {
        const response = new Subject();
        const { http } = testHttp(limitInterceptor(limiter), () => response);
        http.get('/a').subscribe({ error: () => {} });
        limiter.submit(readToken);
        expectNotToTrack(() => end(response));
      });
    }

    for (const [name, bind] of Object.entries({ cancelOnDestroy, futureSignal })) {
      it(`by calling ${name} for a destroyed injector`, () => {
        const injector = childInjector();
        injector.destroy();
        const running = limiter.submit(() => NEVER);
        limiter.submit(readToken);
        expectNotToTrack(() => bind(running, { injector }));
      });
    }

    it('by stopping an injected chronometer', () => {
      const clock = new VirtualClock();
      const chronometer = injectChronometer({ injector: childInjector([provideChronometer({ clock })]) });
      chronometer.execute(FutureAction.in(10, () => limiter.submit(() => NEVER)));
      clock.advance(10);
      limiter.submit(readToken);
      expectNotToTrack(() => chronometer.stop());
    });
  });

  it('does not track a task of the main entry point if it frees the slot under untracked', () => {
    const running = limiter.submit(() => NEVER);
    limiter.submit(readToken);
    expectNotToTrack(() => untracked(() => running.cancel()));
  });
});
