import { distinctUntilChanged, map, Observable, Subject } from 'rxjs';
import { createFuture } from '../future/create-future.js';
import type { ListenableFuture } from '../future/listenable-future.js';

interface Counts {
  readonly active: number;
  readonly queued: number;
}

/** Lets users follow the counts of a limiter's queue. */
export class CountWatch {
  private readonly changes = new Subject<void>();
  // Each subscriber reads the counts for itself, so one that changes them leaves no other with stale ones.
  readonly stats$ = new Observable<void>((subscriber) => {
    this.changes.subscribe(subscriber);
    subscriber.next();
  }).pipe(
    map(() => ({ active: this.read().active, queued: this.read().queued })),
    distinctUntilChanged((a, b) => a.active === b.active && a.queued === b.queued),
  );

  constructor(private readonly read: () => Counts) {}

  changed(): void {
    if (this.changes.observed) this.changes.next();
  }

  /** Succeeds as soon as the counts are as wanted. */
  when(isWanted: (counts: Counts) => boolean): ListenableFuture<void> {
    const isMet = (): boolean => isWanted(this.read());
    return createFuture((resolve) =>
      isMet() ? resolve() : this.changes.subscribe(() => isMet() && resolve()),
    );
  }
}
