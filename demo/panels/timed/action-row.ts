import type { Subscription } from 'rxjs';
import { element, setText } from '../../page/dom.js';
import { animate, type Pen, shorten } from '../../page/picture.js';
import { steer, type Timed } from './drive.js';

const PAST = 10_000;
const AHEAD = 6000;

/** Where on the timeline a time lies that is `offset` milliseconds from now. */
export function positionOf(pen: Pen, offset: number): number {
  return (pen.width * (PAST + offset)) / (PAST + AHEAD);
}

/** One action's controls, and its lane of the timeline. */
export class ActionRow {
  readonly element: HTMLLIElement;
  private readonly animation: Subscription;
  private readonly status = element('span', { className: 'action-status' });
  private readonly count = element('input', { type: 'number', min: '1', placeholder: '∞' });
  private readonly word = element('input', { maxLength: 40 });
  private readonly cancel = element('button', { className: 'small' }, 'Cancel');
  private readonly firstDue: number;
  private runs: { at: number; word: string }[] = [];
  private endedAt = Infinity;

  /** `period` is `Infinity` for an action that has no second run within the picture. */
  constructor(
    readonly action: Timed,
    title: string,
    private readonly period: number,
    attempt: (command: () => void) => void,
  ) {
    const { count, word, cancel } = this;
    const lane = element('canvas', { role: 'img', ariaLabel: `Due and actual runs of ${title}` });
    this.firstDue = Date.now() + action.getDelay();
    this.element = element(
      'li',
      { className: 'action' },
      element('p', {}, element('code', {}, title), this.status),
      element('label', {}, 'Argument', word),
      element('label', {}, 'Runs left', count),
      cancel,
      lane,
    );

    const steering = steer(action);
    word.value = action.getArgument();
    word.oninput = () => steering.setArgument(word.value);
    count.onchange = () => attempt(() => steering.setCount(count.value ? count.valueAsNumber : Infinity));
    count.onblur = () => this.refresh();
    cancel.ariaLabel = `Cancel ${title}`;
    cancel.onclick = steering.cancel;

    action.results$.subscribe((word) => {
      this.runs = [...this.runs.slice(-60), { at: Date.now(), word }];
      this.refresh();
    });
    action.addListener(() => {
      this.endedAt = Date.now();
      word.readOnly = count.readOnly = true;
      cancel.ariaDisabled = 'true';
      this.refresh();
    });
    this.refresh();
    this.animation = animate(lane, (pen) => this.draw(pen));
  }

  remove(): void {
    this.animation.unsubscribe();
    this.element.remove();
  }

  private refresh(): void {
    const { action, count } = this;
    const last = this.runs.at(-1);
    const waiting = last ? `said “${last.word}”` : 'waiting';
    this.element.dataset.state = action.state;
    setText(this.status, action.isDone() ? action.state : waiting);
    // What the user is typing is left alone.
    if (document.activeElement === count && !action.isDone()) return;
    const left = action.isDone() ? 0 : action.getCount();
    count.value = left === Infinity ? '' : String(left);
  }

  /** The times within the picture at which a run was due, or will be. */
  private dueTimes(now: number): number[] {
    const { action, firstDue, period } = this;
    if (period === Infinity) return firstDue <= this.endedAt + 50 ? [firstDue] : [];
    const lastDue = action.isDone()
      ? this.endedAt
      : now + action.getDelay() + (action.getCount() - 1) * period;
    const end = Math.min(lastDue + 50, now + AHEAD + period);
    const times: number[] = [];
    const passed = Math.max(Math.floor((now - PAST - firstDue) / period), 0);
    for (let due = firstDue + passed * period; due <= end; due += period) times.push(due);
    return times;
  }

  private draw(pen: Pen): void {
    const now = Date.now();
    const x = (time: number): number => positionOf(pen, time - now);
    const y = pen.height / 2;
    pen.bar(0, x(now), y, pen.height, 'line', 0.5);
    pen.bar(x(now), pen.width, y, pen.height, 'line', 0.2);
    pen.upright(x(now), 'muted');
    for (const due of this.dueTimes(now)) pen.circle([x(due), y], 7, 'muted', 'stroke');
    this.runs.forEach(({ at, word }, index) => {
      pen.circle([x(at), y], 4.5, 'accent');
      const next = Math.min(this.runs[index + 1]?.at ?? Infinity, at + this.period);
      const letters = Math.min(Math.floor((x(next) - x(at) - 20) / 6.6), 16);
      if (letters >= Math.min(word.length, 3)) pen.text(shorten(word, letters), [x(at) + 11, y], 'text');
    });
    if (this.action.isCancelled()) pen.cross([x(this.endedAt), y], 'stop');
  }
}
