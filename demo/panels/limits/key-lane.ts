import type { Outcome } from 'rx-futures';
import { element } from '../../page/dom.js';
import { addJob, perKey } from './drive.js';

const QUEUE_PLACES = 5;
const MOST_SLOTS = 4;

interface Job {
  readonly chip: HTMLButtonElement;
  slot?: number;
}

let jobsMade = 0;

/** The queue and the slots of one key. A job is a button that glides from place to place. */
export class KeyLane {
  readonly element: HTMLElement;
  private readonly slots = Array.from({ length: MOST_SLOTS }, (_, slot) => cell('slot', columnOfSlot(slot)));
  private readonly track = element('div', { className: 'track' });
  private readonly addButton = element('button', { className: 'small' });
  private readonly jobs = new Set<Job>();

  constructor(
    private readonly key: string,
    private readonly onEnd: (outcome: Outcome<void>) => void,
  ) {
    this.addButton.append(`+ ${key}`);
    this.addButton.ariaLabel = `Add a job to ${key}`;
    this.addButton.onclick = () => this.add(1);
    this.track.append(
      ...Array.from({ length: QUEUE_PLACES }, (_, place) => cell('place', place)),
      ...this.slots,
    );
    this.element = element(
      'div',
      { className: 'lane', role: 'group', ariaLabel: key },
      this.addButton,
      this.track,
    );
  }

  add(amount: number): void {
    for (let added = 0; added < amount; added++) this.addOne();
    this.arrange();
  }

  /** The limiter says how many wait. It is first in, first out, so those are the newest and the rest have slots. */
  arrange(): void {
    const jobs = [...this.jobs];
    const queue = jobs.splice(jobs.length - perKey.getUnsubmittedTaskCount(this.key));
    for (const job of jobs) {
      job.slot ??= this.slots.findIndex((_, slot) => jobs.every((other) => other.slot !== slot));
      moveTo(job.chip, columnOfSlot(job.slot));
    }
    queue.forEach(({ chip }, place) => moveTo(chip, QUEUE_PLACES - 1 - place));
    this.slots.forEach((slot, index) => slot.classList.toggle('shut', index >= perKey.maxConcurrencyPerKey));
  }

  private addOne(): void {
    const number = ++jobsMade;
    const duration = 2500 + Math.random() * 2500;
    const chip = element('button', { className: 'job', title: 'Cancel' }, String(number % 100));
    const job: Job = { chip };
    const mark = (state: 'waiting' | 'running'): void => {
      chip.dataset.state = state;
      chip.ariaLabel = `Cancel ${state} job ${number}`;
    };
    mark('waiting');
    chip.style.setProperty('--duration', `${duration}ms`);
    this.jobs.add(job);
    this.track.append(chip);

    const future = addJob(this.key, duration, () => mark('running'));
    chip.onclick = () => future.cancel();
    future.onComplete((outcome) => {
      if (document.activeElement === chip) this.addButton.focus({ preventScroll: true });
      chip.remove();
      this.jobs.delete(job);
      this.onEnd(outcome);
      // The limiter starts the next job after this listener.
      queueMicrotask(() => this.arrange());
    });
  }
}

function columnOfSlot(slot: number): number {
  return QUEUE_PLACES + 0.5 + slot;
}

function cell(className: string, column: number): HTMLElement {
  const created = element('span', { className });
  moveTo(created, column);
  return created;
}

function moveTo(target: HTMLElement, column: number): void {
  target.style.setProperty('--column', String(column));
}
