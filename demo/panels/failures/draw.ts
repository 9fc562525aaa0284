import { type CircuitState, pageIsActive } from 'rx-futures';
import { combineLatest } from 'rxjs';
import { byId, onClick, onScreen, setText } from '../../page/dom.js';
import { animate, type Ink, type Pen, type Point } from '../../page/picture.js';
import { ledger$ } from '../../page/server.js';
import { showListing } from '../../page/show-listing.js';
import { Call, type Ending, type Stretch } from './call.js';
import { breaker, everySecond, send } from './drive.js';
import listing from './drive.js?listing';

type Change = { state: CircuitState; at: number };

const SHOWN_MILLISECONDS = 14_000;
/** A call is over before the fourth after it begins, so those two can share a row. */
const ROWS = 4;
const KEPT = 20;

const STRETCH_INK: Record<Stretch['kind'], Ink> = {
  sent: 'accent',
  answered: 'good',
  failed: 'bad',
  aborted: 'stop',
  pause: 'muted',
};
const STATES: Record<CircuitState, { ink: Ink; meaning: string }> = {
  closed: { ink: 'good', meaning: 'The breaker is closed: every attempt is sent.' },
  open: { ink: 'bad', meaning: 'The breaker is open: calls fail at once, and the server is left in peace.' },
  'half-open': { ink: 'stop', meaning: 'The breaker is half-open: one probe decides.' },
};

export function mountFailures(): void {
  const mood = byId('failures-mood', HTMLSelectElement);
  const picture = byId('failures-picture', HTMLCanvasElement);
  const isWatched = combineLatest(
    [onScreen(byId('failures-stage', HTMLElement)), pageIsActive()],
    (isOnScreen, isActive) => isOnScreen && isActive,
  );
  const counts: Record<Ending, number> = { succeeded: 0, failed: 0, refused: 0, cancelled: 0 };
  let calls: Call[] = [];
  let changes: Change[] = [];
  let running: AbortController;

  function addCall(): void {
    const call = new Call(((calls.at(-1)?.row ?? -1) + 1) % ROWS, () => mood.value);
    calls = [...calls.slice(-KEPT), call];
    send(call, running.signal).onComplete((outcome) => {
      const ending = call.end(outcome);
      setText(`failures-${ending}`, ++counts[ending]);
    });
  }

  function start(): void {
    running = new AbortController();
    everySecond(addCall, isWatched, running.signal);
    setText('failures-toggle', 'Cancel');
  }

  function stop(): void {
    running.abort();
    setText('failures-toggle', 'Start again');
  }

  showListing('failures', listing);
  start();
  onClick('failures-toggle', () => (running.signal.aborted ? start() : stop()));
  breaker.state$.subscribe((state) => {
    changes = [...changes.slice(-KEPT), { state, at: performance.now() }];
    setText('failures-status', STATES[state].meaning);
  });
  ledger$.subscribe(({ moody }) => setText('failures-requests', moody.answered + moody.aborted));
  animate(picture, (pen) => draw(pen, calls, changes));
}

function draw(pen: Pen, calls: Call[], changes: Change[]): void {
  const now = performance.now();
  const x = (time: number): number => (pen.width - 16) * (1 - (now - time) / SHOWN_MILLISECONDS);
  const lane = pen.height - 14;
  const rowHeight = (lane - 56) / ROWS;
  const y = (row: number): number => 20 + (row + 0.5) * rowHeight;

  pen.text('calls, one a second', [0, 8]);
  for (let row = 0; row < ROWS; row++) pen.bar(0, pen.width, y(row), rowHeight - 6, 'line', 0.4);
  for (const { row, stretches, ending } of calls) {
    for (const { kind, from, to = now } of stretches) {
      const end = Math.min(to, ending?.at ?? now);
      pen.bar(x(from), x(end), y(row), kind === 'pause' ? 2 : 14, STRETCH_INK[kind]);
    }
    if (!ending) continue;
    const after: Point = [x(ending.at) + 8, y(row)];
    if (ending.kind === 'refused') pen.circle([x(ending.at) + 4, y(row)], 4, 'muted', 'stroke');
    else if (ending.kind !== 'succeeded') pen.cross(after, ending.kind === 'failed' ? 'bad' : 'stop');
  }

  pen.text('the breaker', [0, lane - 24]);
  changes.forEach(({ state, at }, index) => {
    const [left, right] = [Math.max(x(at), 0), x(changes[index + 1]?.at ?? now) - 1];
    if (right <= 0) return;
    pen.bar(left, right, lane, 22, STATES[state].ink, 0.25);
    const label = right - left > 7 * state.length + 8 ? state : state === 'half-open' ? '½' : '';
    if (right - left > 14) pen.text(label, [left + 5, lane], 'text');
  });
}
