import { type ListenableFuture, type Outcome, waitFor } from 'rx-futures';
import { byId, element, firstSeen, messageOf, onClick, setEnabled, setText } from '../../page/dom.js';
import { animate, type Ink, type Pen } from '../../page/picture.js';
import { showListing } from '../../page/show-listing.js';
import { CLOSE_MILLISECONDS, Database, type Phase, STEP_MILLISECONDS } from './database.js';
import { readRows } from './drive.js';
import listing from './drive.js?listing';

type Change = { step: string; phase: Phase; at: number };

const STEPS = ['connection', 'transaction', 'cursor', 'read'];
const BARS: Partial<Record<Phase, [Ink, opacity: number]>> = {
  working: ['accent', 1],
  open: ['accent', 0.25],
  closing: ['good', 1],
};

export function mountResources(): void {
  const closedList = byId('resources-closed', HTMLOListElement);
  const mishapChoice = byId('resources-mishap', HTMLSelectElement);
  const stepChoice = byId('resources-step', HTMLSelectElement);
  let changes: Change[] = [];
  let rows: ListenableFuture<number> | undefined;

  function run(): void {
    const mishap = mishapChoice.value;
    const chosenStep = stepChoice.value;
    const report = (step: string, phase: Phase): void => {
      changes.push({ step, phase, at: performance.now() });
      if (phase === 'closed') closedList.append(element('li', {}, step));
      if (phase === 'working' && step === chosenStep && mishap === 'cancel') {
        waitFor(STEP_MILLISECONDS / 2, () => pipeline.rows.cancel());
      }
    };
    changes = [];
    closedList.replaceChildren();
    setText('resources-status', 'Running…');
    setEnabled('resources-run', false);
    setEnabled('resources-cancel', true);
    const pipeline = readRows(new Database(report, mishap === 'fail' ? chosenStep : undefined));
    rows = pipeline.rows.onComplete((outcome) => {
      setText('resources-status', describe(outcome));
      setEnabled('resources-cancel', false);
    });
    pipeline.closed.addListener(() => setEnabled('resources-run', true));
  }

  showListing('resources', listing);
  mishapChoice.addEventListener('change', () => (stepChoice.disabled = mishapChoice.value === 'none'));
  onClick('resources-run', run);
  onClick('resources-cancel', () => rows?.cancel());
  const picture = byId('resources-picture', HTMLCanvasElement);
  animate(picture, (pen) => draw(pen, changes));
  firstSeen(picture).subscribe(() => rows ?? run());
}

function describe(outcome: Outcome<number>): string {
  if (outcome.state === 'succeeded') return `Succeeded with ${outcome.value} rows.`;
  return outcome.state === 'failed' ? `Failed: ${messageOf(outcome.error)}.` : 'Cancelled.';
}

function draw(pen: Pen, changes: Change[]): void {
  const now = performance.now();
  const start = changes[0]?.at;
  const span = Math.max(4 * STEP_MILLISECONDS + 3 * CLOSE_MILLISECONDS, (changes.at(-1)?.at ?? 0) - start);
  const x = (time: number): number => 92 + ((pen.width - 100) * (time - start)) / span;
  const rowHeight = pen.height / STEPS.length;
  STEPS.forEach((step, row) => {
    const y = (row + 0.5) * rowHeight;
    pen.bar(0, pen.width, y, rowHeight - 6, 'line', 0.4);
    pen.text(step, [8, y], 'text');
    const own = changes.filter((change) => change.step === step);
    own.forEach(({ phase, at }, index) => {
      const bar = BARS[phase];
      if (bar) pen.bar(x(at), x(own[index + 1]?.at ?? now) - 1, y, 16, ...bar);
      if (phase !== 'failed' && phase !== 'cancelled') return;
      pen.cross([x(at) + 8, y], phase === 'failed' ? 'bad' : 'stop');
    });
  });
}
