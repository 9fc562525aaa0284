import { EMPTY, fromEvent, map, Observable, share, startWith, switchMap } from 'rxjs';
import type { Entry, Lane, Tallies } from '../server/ledger.js';

const visit = crypto.randomUUID();

/** What `/api/search` answers. */
export interface Found {
  text: string;
  matches: string[];
}

/** The ink of a request in each state. */
export const REQUEST_INK = {
  open: 'accent',
  answered: 'good',
  aborted: 'stop',
} as const satisfies Record<Entry['state'], string>;

/** The address of one of the dev server's endpoints. */
export function api(path: string, query: Record<string, string | number> = {}): URL {
  const url = new URL(`/api/${path}?visit=${visit}`, location.href);
  for (const [name, value] of Object.entries(query)) url.searchParams.set(name, String(value));
  return url;
}

/** The body of a successful response. The caller says which endpoint's type it has. */
export async function json<T>(response: Response): Promise<T> {
  if (!response.ok) throw new Error(`The server answered ${response.status}`);
  return response.json();
}

/** Searches the names of time zones, which takes the server most of a second. */
export function search(text: string, lane: Lane, signal?: AbortSignal): Promise<Found> {
  return fetch(api('search', { text, lane }), { signal }).then(json<Found>);
}

const events = new Observable<Tallies>((subscriber) => {
  const source = new EventSource(api('ledger'));
  source.onmessage = ({ data }: MessageEvent<string>) => subscriber.next(JSON.parse(data));
  return () => source.close();
});

/** The server's record of this page's requests. A hidden tab hangs up, as all tabs share six connections. */
export const ledger$: Observable<Tallies> = fromEvent(document, 'visibilitychange').pipe(
  map(() => document.hidden),
  startWith(document.hidden),
  switchMap((isHidden) => (isHidden ? EMPTY : events)),
  share(),
);
