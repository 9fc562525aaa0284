// A program that renders a page on the server, prints it, and ends only when nothing is left running.
// Its argument is the origin of an API. It uses zone.js if that was loaded first.
import '@angular/compiler';
import { HttpClient, provideHttpClient, withFetch, withInterceptors } from '@angular/common/http';
import { Component, inject, provideZoneChangeDetection, signal } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { provideServerRendering, renderApplication } from '@angular/platform-server';
import {
  cancelOnDestroy,
  futureSignal,
  injectChronometer,
  limitInterceptor,
  provideChronometer,
  trackPending,
} from '../../src/angular/index.js';
import { allAsList, ConcurrencyLimiter, FutureAction, waitFor } from '../../src/index.js';

@Component({
  selector: 'app-page',
  template: `
    <p id="zone">{{ hasZone }}</p>
    <p id="tracked">{{ tracked().value }}</p>
    <p id="awaited">{{ awaited() }}</p>
    <p id="untracked">{{ untracked().state }}</p>
    <p id="limited">{{ limited().value }}</p>
  `,
})
class Page {
  http = inject(HttpClient);
  hasZone = 'Zone' in globalThis;
  // Each wait starts when the one before has ended, so that only its own tracking can hold up the page.
  responses = allAsList(
    ['a', 'b', 'c'].map((path) => this.http.get(`${process.argv[2]}/${path}`, { responseType: 'text' })),
  );
  data = this.responses.flatMap(() => waitFor(100, () => 'loaded'));
  limited = futureSignal(this.responses);
  tracked = futureSignal(trackPending(this.data));
  untracked = futureSignal(waitFor({ hours: 1 }));
  awaited = signal('');

  constructor() {
    trackPending(this.data.flatMap(() => waitFor(100, () => 'stored'))).then((value) =>
      this.awaited.set(value),
    );
    injectChronometer().execute(FutureAction.every(5, () => {}));
    cancelOnDestroy(waitFor({ hours: 1 }));
  }
}

const providers = [
  provideServerRendering(),
  provideChronometer(),
  provideHttpClient(
    withFetch(),
    withInterceptors([limitInterceptor(new ConcurrencyLimiter({ maxConcurrency: 1 }))]),
  ),
  'Zone' in globalThis ? provideZoneChangeDetection() : [],
];
const bootstrap = (context) => bootstrapApplication(Page, { providers }, context);
console.log(await renderApplication(bootstrap, { document: '<app-page></app-page>' }));
