import {
  auditTime,
  distinctUntilChanged,
  filter,
  fromEvent,
  map,
  merge,
  type Observable,
  retry,
  share,
  switchMap,
  take,
  takeUntil,
  tap,
  timer,
} from 'rxjs';
import { byId, firstSeen, messageOf, setText } from '../../page/dom.js';
import { animate, type Pen, shorten } from '../../page/picture.js';
import { type Found, ledger$, REQUEST_INK } from '../../page/server.js';
import { showListing } from '../../page/show-listing.js';
import type { Entry, Lane } from '../../server/ledger.js';
import { withFutures, withPromises } from './drive.js';
import listing from './drive.js?listing';

const SAMPLE = 'Lisbon';

export function mountSearch(): void {
  const input = byId('search-text', HTMLInputElement);
  const unasked = firstSeen(byId('search-future-picture', HTMLElement)).pipe(
    filter(() => input.value === '' && document.activeElement !== input),
  );
  const byItself = merge(unasked, fromEvent(byId('search-type', HTMLButtonElement), 'click')).pipe(
    switchMap(() => timer(0, 320).pipe(take(SAMPLE.length), takeUntil(fromEvent(input, 'focus')))),
    tap((index) => (input.value = SAMPLE.slice(0, index + 1))),
  );
  // Any faster, and the stale promises would take all six connections and hold up the other side too.
  const typed = merge(fromEvent(input, 'input'), byItself).pipe(
    auditTime(250),
    map(() => input.value.trim()),
    distinctUntilChanged(),
    filter((text) => text !== ''),
    share(),
  );
  showListing('search', listing);
  mountSide('promise', withPromises(typed));
  mountSide('future', withFutures(typed));
}

function mountSide(lane: Lane, results: Observable<Found>): void {
  const show = (text: string): void => setText(`search-${lane}-found`, text);
  let requests: Entry[] = [];
  results
    .pipe(tap({ error: (error: unknown) => show(`The search failed: ${messageOf(error)}`) }), retry())
    .subscribe((found) => show(describe(found)));
  ledger$.subscribe(({ [lane]: { answered, aborted, recent } }) => {
    requests = recent.slice(-SAMPLE.length);
    setText(`search-${lane}-answered`, answered);
    setText(`search-${lane}-aborted`, aborted);
  });
  animate(byId(`search-${lane}-picture`, HTMLCanvasElement), (pen) => draw(pen, requests));
}

function describe({ text, matches }: Found): string {
  if (matches.length === 0) return `No time zone matches “${text}”.`;
  return matches.length === 1 ? matches[0] : `${matches[0]} and ${matches.length - 1} more`;
}

function draw(pen: Pen, requests: Entry[]): void {
  const rowHeight = pen.height / SAMPLE.length;
  const now = Date.now();
  const start = requests[0]?.startedAt;
  const span = Math.max(2400, ...requests.map(({ endedAt = now }) => endedAt - start));
  const x = (time: number): number => 62 + ((pen.width - 78) * (time - start)) / span;
  for (let row = 0; row < SAMPLE.length; row++) {
    pen.bar(0, pen.width, (row + 0.5) * rowHeight, rowHeight - 4, 'line', 0.4);
  }
  requests.forEach(({ label, startedAt, endedAt = now, state }, row) => {
    const y = (row + 0.5) * rowHeight;
    pen.text(shorten(label, 7), [8, y], 'text');
    pen.bar(x(startedAt), x(endedAt), y, 10, REQUEST_INK[state]);
    if (state === 'aborted') pen.cross([x(endedAt) + 8, y], 'stop');
  });
}
