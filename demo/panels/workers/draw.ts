import type { ListenableFuture, Outcome } from 'rx-futures';
import { byId, firstSeen, messageOf, onClick, setEnabled, setText, slider } from '../../page/dom.js';
import { animate, type Pen, type Point } from '../../page/picture.js';
import { showListing } from '../../page/show-listing.js';
import { render } from './drive.js';
import listing from './drive.js?listing';
import { HEIGHT, renderRow, type Row, WIDTH } from './fractal.js';
import workerListing from './tasks.worker.js?listing';

const SHOWN_MILLISECONDS = 6000;
const LONGEST_FREEZE = 1500;

export function mountWorkers(): void {
  const canvas = Object.assign(byId('workers-fractal', HTMLCanvasElement), { width: WIDTH, height: HEIGHT });
  const context = canvas.getContext('2d')!;
  const progress = Object.assign(byId('workers-progress', HTMLProgressElement), { max: HEIGHT });
  let detail = 1;
  let job: ListenableFuture<void> | undefined;

  function paint({ y, pixels }: Row): void {
    context.putImageData(new ImageData(pixels, WIDTH), 0, y);
    progress.value = y + 1;
  }

  function clear(): void {
    job?.cancel();
    context.clearRect(0, 0, WIDTH, HEIGHT);
    progress.value = 0;
  }

  function renderInWorker(): void {
    clear();
    setText('workers-status', 'Rendering in a worker…');
    setEnabled('workers-cancel', true);
    job = render(detail, paint).onComplete((outcome) => {
      setText('workers-status', describe(outcome, progress.value));
      setEnabled('workers-cancel', false);
    });
  }

  function renderInPage(): void {
    clear();
    const end = performance.now() + LONGEST_FREEZE;
    for (let y = 0; y < HEIGHT && performance.now() < end; y++) paint(renderRow(y, detail));
    setText('workers-status', `The page froze while it rendered ${progress.value} of ${HEIGHT} rows.`);
  }

  showListing('workers', listing);
  showListing('workers', workerListing, 'tasks.worker.ts');
  slider('workers-detail').subscribe((value) => (detail = value));
  onClick('workers-render', renderInWorker);
  onClick('workers-cancel', () => job?.cancel());
  onClick('workers-freeze', renderInPage);
  mountWave();
  firstSeen(canvas).subscribe(() => job ?? renderInWorker());
}

function describe(outcome: Outcome<void>, rows: number): string {
  if (outcome.state === 'succeeded') return `Rendered all ${rows} rows.`;
  return outcome.state === 'failed' ? `Failed: ${messageOf(outcome.error)}` : `Cancelled after ${rows} rows.`;
}

/** A wave with a dot for each frame that the page has drawn, so a freeze leaves a hole. */
function mountWave(): void {
  let frames: number[] = [];
  animate(byId('workers-wave', HTMLCanvasElement), (pen: Pen) => {
    const now = performance.now();
    const at = (time: number): Point => [
      (pen.width - 6) * (1 - (now - time) / SHOWN_MILLISECONDS),
      pen.height / 2 + (pen.height / 2 - 6) * Math.sin(time / 160),
    ];
    frames = [...frames.filter((time) => time > now - SHOWN_MILLISECONDS), now];
    for (const time of frames) pen.circle(at(time), 1.3, 'accent');
    pen.circle(at(now), 5, 'accent');
  });
}
