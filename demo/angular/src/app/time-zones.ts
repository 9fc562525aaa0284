import { HttpClient } from '@angular/common/http';
import { inject, Injectable, InjectionToken } from '@angular/core';
import { ConcurrencyLimiter, FutureCache, type ListenableFuture, toFuture, waitFor } from 'rx-futures';

/** The slots that all requests for a time share. */
export const TIME_LIMITER = new InjectionToken('TIME_LIMITER', {
  factory: () => new ConcurrencyLimiter({ maxConcurrency: 2 }),
});

@Injectable({ providedIn: 'root' })
export class TimeZones {
  private readonly http = inject(HttpClient);
  private readonly matches = new FutureCache(
    (query: string) => this.http.get<string[]>('/api/zones', { params: { query } }),
    { keepFor: { minutes: 5 }, maxSize: 50 },
  );

  /** Waits for a pause in the typing, then asks the cache. Cancelling ends the pause or aborts the request. */
  search(query: string): ListenableFuture<string[]> {
    return waitFor(150, () => this.matches.get(query));
  }

  /** Cancelling takes the request out of the queue, or aborts it. */
  timeIn(zone: string): ListenableFuture<string> {
    return toFuture(this.http.get<string>('/api/time', { params: { zone } }));
  }
}
