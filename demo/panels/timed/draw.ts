import { block } from '../../page/block.js';
import { byId, firstSeen, messageOf, onClick, setText } from '../../page/dom.js';
import { animate, type Pen } from '../../page/picture.js';
import { showListing } from '../../page/show-listing.js';
import { ActionRow, positionOf } from './action-row.js';
import { add, chronometer, stop } from './drive.js';
import listing from './drive.js?listing';

const MOST_ROWS = 6;
const SHORTEST_SECONDS = 0.2;

const isDelay = (kind: string): boolean => kind === 'in' || kind === 'every';
const timeIn = (seconds: number): string => new Date(Date.now() + seconds * 1000).toTimeString().slice(0, 8);

export function mountTimed(): void {
  const kind = byId('timed-kind', HTMLSelectElement);
  const when = byId('timed-when', HTMLInputElement);
  const word = byId('timed-word', HTMLInputElement);
  const rows = new Set<ActionRow>();

  function addRow(kind: string, when: string, word: string): void {
    if (isDelay(kind) && !(Number(when) >= SHORTEST_SECONDS)) {
      throw new RangeError(`Seconds must be a number from ${SHORTEST_SECONDS} up, but got “${when}”`);
    }
    const replaced = rows.size < MOST_ROWS ? null : [...rows].find(({ action }) => action.isDone());
    if (replaced === undefined)
      throw new RangeError(`There is room for ${MOST_ROWS} actions. Cancel one first`);
    const title = `${kind} ${when}${isDelay(kind) ? ' s' : ''}`;
    const period = isDelay(kind) ? Number(when) * 1000 : Infinity;
    const row = new ActionRow(add(kind, when, word), title, period, attempt);
    if (replaced && rows.delete(replaced)) replaced.remove();
    rows.add(row);
    byId('timed-rows', HTMLUListElement).append(row.element);
  }

  showListing('timed', listing);
  kind.addEventListener('change', () => {
    setText('timed-when-label', isDelay(kind.value) ? 'Seconds' : 'Time');
    when.value = isDelay(kind.value) ? '3' : timeIn(8);
  });
  byId('timed-form', HTMLFormElement).addEventListener('submit', (event) => {
    event.preventDefault();
    attempt(() => addRow(kind.value, when.value.trim(), word.value));
  });
  onClick('timed-block', () => block(1500));
  onClick('timed-stop', () => {
    stop();
    showElapsed();
  });
  animate(byId('timed-axis', HTMLCanvasElement), (pen) => {
    drawAxis(pen);
    showElapsed();
  });
  firstSeen(byId('timed-form', HTMLElement)).subscribe(() => {
    addRow('every', '2', 'tick');
    addRow('in', '5', 'once');
    addRow('at', timeIn(8), 'lunch');
    addRow('alwaysAt', timeIn(11), 'backup');
  });
}

/** Runs a command of the user's, and shows why if it is refused. */
function attempt(command: () => void): void {
  try {
    command();
    setText('timed-error', '');
  } catch (error) {
    setText('timed-error', messageOf(error));
  }
}

function showElapsed(): void {
  setText('timed-elapsed', `${chronometer.elapsed('seconds').toFixed(1)} s`);
}

function drawAxis(pen: Pen): void {
  pen.text('now', [positionOf(pen, 0), 8], 'text', 'center');
  for (const seconds of [-8, -4, 4]) {
    pen.text(
      `${seconds > 0 ? '+' : '−'}${Math.abs(seconds)} s`,
      [positionOf(pen, seconds * 1000), 8],
      'muted',
      'center',
    );
  }
}
