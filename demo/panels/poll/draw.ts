import { byId, messageOf, onClick, setText, slider } from '../../page/dom.js';
import { animate, type Pen, type Point } from '../../page/picture.js';
import { ledger$, REQUEST_INK } from '../../page/server.js';
import { showListing } from '../../page/show-listing.js';
import type { Entry } from '../../server/ledger.js';
import { cancel, type Poll, type Reading, readingsOf, startPoll } from './drive.js';
import listing from './drive.js?listing';

const SHOWN_MILLISECONDS = 12_000;

export function mountPoll(): void {
  const duration = byId('poll-duration', HTMLInputElement);
  let poll: Poll;
  let readings: Reading[] = [];
  let requests: Entry[] = [];
  let stoppedAt = Infinity;

  function start(): void {
    poll = startPoll(duration.valueAsNumber);
    stoppedAt = Infinity;
    readings = [];
    show('Polling. A request never overlaps the one before it.', 'Cancel');
    readingsOf(poll).subscribe({
      next: (all) => {
        readings = all;
        setText('poll-latest', `${Math.round(all[all.length - 1].percent)}%`);
      },
      error: (error: unknown) => show(`The poll failed: ${messageOf(error)}`, 'Start again'),
    });
    poll.addListener(() => (stoppedAt = Date.now()));
  }

  function stop(): void {
    const wasInFlight = poll.isRunning();
    cancel(poll);
    show(
      wasInFlight ? 'Cancelled, and the request in flight was aborted.' : 'Cancelled between two requests.',
      'Start again',
    );
  }

  showListing('poll', listing);
  start();
  onClick('poll-toggle', () => (poll.isDone() ? start() : stop()));
  slider('poll-duration', 'ms').subscribe((milliseconds) => poll.with(milliseconds));
  ledger$.subscribe(({ poll: { answered, aborted, recent } }) => {
    requests = recent;
    setText('poll-answered', answered);
    setText('poll-aborted', aborted);
  });
  // The picture comes to rest a little after the poll does, with the last request in view.
  animate(byId('poll-picture', HTMLCanvasElement), (pen) =>
    draw(pen, Math.min(Date.now(), stoppedAt + 800), readings, requests),
  );
}

function show(status: string, command: string): void {
  setText('poll-status', status);
  setText('poll-toggle', command);
}

function draw(pen: Pen, now: number, readings: Reading[], requests: Entry[]): void {
  const x = (time: number): number => (pen.width - 4) * (1 - (now - time) / SHOWN_MILLISECONDS);
  const floor = pen.height - 62;
  const y = (percent: number): number => floor - ((floor - 18) * percent) / 100;
  pen.level(y(100), '100% CPU');
  pen.level(y(50), '50%');
  pen.level(floor);
  const points = readings.map(({ at, percent }): Point => [x(at), y(percent)]);
  pen.area(points, floor, 'accent');
  pen.line(points, 'accent', 2);
  for (const point of points) pen.circle(point, 3, 'accent');

  const lane = pen.height - 14;
  pen.text('requests, as the server saw them', [0, lane - 24]);
  pen.bar(0, pen.width, lane, 22, 'line', 0.4);
  for (const { startedAt, endedAt = now, state } of requests) {
    pen.bar(x(startedAt), x(endedAt) - 1, lane, 12, REQUEST_INK[state]);
    if (state === 'aborted') pen.cross([x(endedAt) + 8, lane], 'stop');
  }
}
