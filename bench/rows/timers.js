import { chronometerScheduler } from 'rx-futures';
import { asyncScheduler } from 'rxjs';
import { items, sum } from '../items.js';

const scattered = (item) => 1000 + ((item * 7919) % 60_000);

function scheduleAndCancel(count, schedule, cancel) {
  const never = () => {
    throw new Error('A cancelled action ran');
  };
  const handles = items(count).map((item) => schedule(never, scattered(item)));
  return sum(handles.map((handle, item) => (cancel(handle) ? item : NaN)));
}

function onScheduler(scheduler) {
  return {
    cancel: (count) =>
      scheduleAndCancel(
        count,
        (work, delay) => scheduler.schedule(work, delay),
        (action) => (action.unsubscribe(), action.closed),
      ),
    fire: (count) => scheduleAndFire(count, (work, delay, item) => scheduler.schedule(work, delay, item)),
  };
}

function scheduleAndFire(count, schedule) {
  return new Promise((resolve) => {
    let total = 0;
    let left = count;
    const work = (item) => {
      total += item;
      if (--left === 0) resolve(total);
    };
    for (let item = 0; item < count; item++) schedule(work, item % 10, item);
  });
}

export const timerRows = [
  {
    name: 'schedule at scattered delays, then cancel',
    ours: onScheduler(chronometerScheduler).cancel,
    peers: [
      { name: 'asyncScheduler', target: 2, run: onScheduler(asyncScheduler).cancel },
      {
        name: 'setTimeout',
        run: (count) =>
          scheduleAndCancel(
            count,
            (work, delay) => setTimeout(work, delay),
            (handle) => (clearTimeout(handle), true),
          ),
      },
    ],
  },
  {
    name: 'schedule within 10 ms, then fire',
    ours: onScheduler(chronometerScheduler).fire,
    peers: [
      { name: 'asyncScheduler', target: 1.25, run: onScheduler(asyncScheduler).fire },
      {
        name: 'setTimeout',
        run: (count) => scheduleAndFire(count, (work, delay, item) => setTimeout(work, delay, item)),
      },
    ],
  },
];
