import { provideHttpClient, withFetch, withInterceptors } from '@angular/common/http';
import { inject, provideBrowserGlobalErrorListeners } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { limitInterceptor } from 'rx-futures/angular';
import { TIME_LIMITER } from './app/time-zones';
import { WorldClock } from './app/world-clock';

// A search is never queued behind the clocks.
const limitTimes = limitInterceptor(({ url }) => (url === '/api/time' ? inject(TIME_LIMITER) : undefined));

bootstrapApplication(WorldClock, {
  providers: [
    provideBrowserGlobalErrorListeners(),
    provideHttpClient(withFetch(), withInterceptors([limitTimes])),
  ],
}).catch(console.error);
