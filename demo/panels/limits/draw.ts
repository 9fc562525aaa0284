import type { Outcome } from 'rx-futures';
import { byId, firstSeen, messageOf, onClick, setText, slider } from '../../page/dom.js';
import { showListing } from '../../page/show-listing.js';
import { all, setLimit, setPaused } from './drive.js';
import listing from './drive.js?listing';
import { KeyLane } from './key-lane.js';

export function mountLimits(): void {
  const counts = { succeeded: 0, cancelled: 0, failed: 0 };
  const lanes = ['images', 'search', 'uploads', 'mail'].map((key) => new KeyLane(key, onEnd));
  const arrange = (): void => lanes.forEach((lane) => lane.arrange());
  const paused = byId('limits-paused', HTMLInputElement);

  function onEnd(outcome: Outcome<void>): void {
    setText(`limits-${outcome.state}`, ++counts[outcome.state]);
    if (outcome.state === 'failed') setText('limits-error', messageOf(outcome.error));
  }

  function addJobs(...amounts: number[]): void {
    setText('limits-error', '');
    amounts.forEach((amount, index) => lanes[index].add(amount));
  }

  showListing('limits', listing);
  byId('limits-lanes', HTMLElement).append(...lanes.map((lane) => lane.element));
  slider('limits-limit').subscribe((limit) => {
    setLimit(limit);
    arrange();
  });
  paused.addEventListener('change', () => setPaused(paused.checked));
  onClick('limits-add', () => addJobs(3, 2, 2, 1));
  onClick('limits-flood', () => addJobs(12));
  all.stats$.subscribe(({ active }) => setText('limits-active', active));
  firstSeen(byId('limits-lanes', HTMLElement)).subscribe(() => addJobs(7, 4, 3, 1));
}
