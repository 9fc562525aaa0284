import {
  EMPTY,
  fromEvent,
  merge,
  type Observable,
  type SchedulerLike,
  startWith,
  switchMap,
  tap,
  timer,
} from 'rxjs';
import { block } from '../../page/block.js';
import { byId, onScreen, setText, slider } from '../../page/dom.js';
import { animate, type Ink, type Pen, type Point } from '../../page/picture.js';
import { showListing } from '../../page/show-listing.js';
import { lateness, schedulers } from './drive.js';
import listing from './drive.js?listing';

type Side = 'rxjs' | 'chronometer';
type Tick = { at: number; late: number };

const SHOWN_MILLISECONDS = 20_000;
const INKS: [Side, Ink][] = [
  ['rxjs', 'stop'],
  ['chronometer', 'accent'],
];

export function mountDrift(): void {
  const rate = byId('drift-rate', HTMLSelectElement);
  const usesWorker = byId('drift-worker', HTMLInputElement);
  const ticks: Record<Side, Tick[]> = { rxjs: [], chronometer: [] };
  let load = 0;
  let startedAt = 0;

  function measure(side: Side, period: number, scheduler: SchedulerLike): Observable<unknown> {
    return lateness(period, scheduler).pipe(
      tap((late) => {
        const at = performance.now();
        ticks[side].push({ at, late });
        while (ticks[side][0].at < at - SHOWN_MILLISECONDS) ticks[side].shift();
        setText(`drift-${side}`, signed(late));
        block(load);
      }),
    );
  }

  function race(): Observable<unknown> {
    const period = 1000 / Number(rate.value);
    startedAt = performance.now();
    ticks.rxjs = [];
    ticks.chronometer = [];
    setText(
      'drift-clock',
      usesWorker.checked ? 'ChronometerScheduler, worker clock' : 'ChronometerScheduler',
    );
    // They start half a period apart, so that neither begins by waiting for the other's load.
    return merge(
      measure('chronometer', period, usesWorker.checked ? schedulers.worker : schedulers.page),
      timer(period / 2).pipe(switchMap(() => measure('rxjs', period, schedulers.rxjs))),
    );
  }

  showListing('drift', listing);
  slider('drift-load', 'ms').subscribe((milliseconds) => (load = milliseconds));
  const restarts = merge(
    fromEvent([rate, usesWorker], 'change'),
    fromEvent(byId('drift-restart', HTMLButtonElement), 'click'),
  );
  // The load is real, so it stops once the panel is scrolled away.
  onScreen(byId('drift-stage', HTMLElement))
    .pipe(
      switchMap((isOnScreen) => (isOnScreen ? restarts.pipe(startWith(undefined), switchMap(race)) : EMPTY)),
    )
    .subscribe();
  animate(byId('drift-picture', HTMLCanvasElement), (pen) => draw(pen, startedAt, ticks));
}

function signed(milliseconds: number): string {
  const rounded = Math.round(milliseconds);
  return `${rounded < 0 ? '−' : '+'}${Math.abs(rounded)} ms`;
}

function draw(pen: Pen, startedAt: number, ticks: Record<Side, Tick[]>): void {
  const left = Math.max(startedAt, performance.now() - SHOWN_MILLISECONDS);
  const worst = Math.max(...[...ticks.rxjs, ...ticks.chronometer].map(({ late }) => Math.abs(late)));
  let reach = 100;
  while (reach < worst) reach *= 2;
  const x = (time: number): number => ((pen.width - 4) * (time - left)) / SHOWN_MILLISECONDS;
  const y = (late: number): number => 18 + ((pen.height - 22) * (1 - late / reach)) / 2;
  for (const share of [1, 0.5, 0, -0.5, -1]) pen.level(y(share * reach));
  pen.text(`${reach} ms late`, [pen.width, y(reach) - 8], 'muted', 'right');
  pen.text('on time', [pen.width, y(0) + 10], 'muted', 'right');
  pen.text(`${reach} ms early`, [pen.width, y(-reach) - 8], 'muted', 'right');
  for (const [side, ink] of INKS) {
    const points = ticks[side].map(({ at, late }): Point => [x(at), y(late)]);
    pen.line(points, ink, 2);
    if (points.length > 0) pen.circle(points[points.length - 1], 3.5, ink);
  }
}
