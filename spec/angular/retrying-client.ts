// A program that sends requests through a real HttpClient, and prints how they ended as JSON. It runs apart from the
// specs because Angular's server platform changes globals. Its arguments are the origin of an API and a scenario.
import '@angular/compiler';
import { HttpClient, provideHttpClient, withFetch, withInterceptors } from '@angular/common/http';
import { inject, Injectable } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import { platformServer, provideServerRendering } from '@angular/platform-server';
import { catchError, switchMap, tap, throwError } from 'rxjs';
import { limitInterceptor, retryInterceptor } from '../../src/angular/index.js';
import { ConcurrencyLimiter, fromFuture, FutureCache, toPromise } from '../../src/index.js';

const [origin, scenario] = process.argv.slice(2);

@Injectable({ providedIn: 'root' })
class Session {
  http = inject(HttpClient);
  token = 'expired';
  successors = new FutureCache(
    () => this.http.post(`${origin}/token`, {}).pipe(tap((token) => (this.token = token))),
    { maxSize: 1, keepAlive: true },
  );
}

function authorize(request, next) {
  if (request.url.endsWith('/token')) return next(request);
  const { token, successors } = inject(Session);
  const send = (bearer) => next(request.clone({ setHeaders: { Authorization: `Bearer ${bearer}` } }));
  const sendAgain = () => fromFuture(successors.get(token)).pipe(switchMap(send));
  return send(token).pipe(
    catchError((error) => (error.status === 401 ? sendAgain() : throwError(() => error))),
  );
}

const limiter = new ConcurrencyLimiter({ maxConcurrency: 4 });
const slots = { granted: 0, heldInPauses: [] };
const counting = { submit: (task, options) => (slots.granted++, limiter.submit(task, options)) };
const onRetry = () => queueMicrotask(() => slots.heldInPauses.push(limiter.numActive));
const interceptors = [authorize, retryInterceptor({ delay: 1, onRetry }), limitInterceptor(counting)];
const application = await createApplication(
  { providers: [provideServerRendering(), provideHttpClient(withFetch(), withInterceptors(interceptors))] },
  { platformRef: platformServer() },
);
const http = application.injector.get(HttpClient);

const requests = {
  get: () => [http.get(`${origin}/data`)],
  post: () => [http.post(`${origin}/data`, {})],
  crowd: () => Array.from({ length: 20 }, (_, index) => http.get(`${origin}/${index}`)),
}[scenario]();
const results = await Promise.all(
  requests.map((request) => toPromise(request).catch(({ name, status }) => `${name} ${status}`)),
);
console.log(JSON.stringify({ results, ...slots }));
application.destroy();
