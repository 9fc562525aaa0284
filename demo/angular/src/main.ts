import { type HttpInterceptorFn, provideHttpClient, withFetch, withInterceptors } from '@angular/common/http';
import { inject, provideBrowserGlobalErrorListeners } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { limitInterceptor, retryInterceptor } from 'rx-futures/angular';
import { TIME_LIMITER } from './app/time-zones';
import { WorldClock } from './app/world-clock';

// A clock needs no retry, since it asks again by itself.
const retry = retryInterceptor();
const retrySearches: HttpInterceptorFn = (request, next) =>
  request.url === '/api/zones' ? retry(request, next) : next(request);

// A search is never queued behind the clocks.
const limitTimes = limitInterceptor(({ url }) => (url === '/api/time' ? inject(TIME_LIMITER) : undefined));

bootstrapApplication(WorldClock, {
  providers: [
    provideBrowserGlobalErrorListeners(),
    provideHttpClient(withFetch(), withInterceptors([retrySearches, limitTimes])),
  ],
}).catch(console.error);
