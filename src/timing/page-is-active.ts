import { defer, distinctUntilChanged, fromEvent, map, merge, type Observable, of, startWith } from 'rxjs';

/**
 * Whether the page is visible and online: at once, and at each change. Where there is no page, as on a server
 * or in a worker, it is always true.
 *
 * @example
 * ```ts
 * price$.pipe(repeatAtFixedRate({ seconds: 5 }, { activeWhile: pageIsActive() }));
 * ```
 */
export function pageIsActive(): Observable<boolean> {
  return defer(() => {
    const view = globalThis.document?.defaultView;
    if (!view) return of(true);
    const { document, navigator } = view;
    return merge(
      fromEvent(document, 'visibilitychange'),
      fromEvent(view, 'online'),
      fromEvent(view, 'offline'),
    ).pipe(
      startWith(undefined),
      map(() => document.visibilityState !== 'hidden' && navigator.onLine !== false),
      distinctUntilChanged(),
    );
  });
}
