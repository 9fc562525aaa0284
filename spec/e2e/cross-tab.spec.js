import { useTabs } from './tabs.js';

describe('Three tabs that share a CrossTabLimiter of 2', () => {
  const profile = useTabs();
  const { submit, startOf, finish } = profile;
  let tabs, running, started;

  beforeEach(async () => {
    ({ running, started } = profile);
    tabs = await Promise.all([profile.open(2), profile.open(2), profile.open(2)]);
  });

  const untilLocks = (expected) => profile.untilLocks(tabs[2], expected);

  /** The first waiter holds the queue's lock, and each other one asks for it. */
  const untilWaiting = (count) => untilLocks({ held: 3, pending: count - 1 });

  async function fillSlots(firstTab, secondTab) {
    await submit(firstTab, 'a');
    await startOf('a');
    await submit(secondTab, 'b');
    await startOf('b');
  }

  it('never run more than two tasks, and run all of them', async () => {
    const names = tabs.map((_, tab) => Array.from({ length: 15 }, (_, index) => `${tab}.${index}`));
    await Promise.all(tabs.map((tab, index) => submit(tab, ...names[index])));
    // A task is ended only once all others are seen to wait, so a third would have every chance to start.
    for (let waiting = 43; waiting > 0; waiting--) {
      await profile.until(() => started.length >= 45 - waiting);
      await untilWaiting(waiting);
      finish([...running.keys()][waiting % 2]);
    }
    profile.finishAll();
    const results = tabs.map((tab) => tab.evaluate(() => Promise.all(Object.values(window.futures))));
    expect(await Promise.all(results)).toEqual(names);
    expect([profile.mostAtOnce, started.length]).toEqual([2, 45]);
    await untilLocks({ held: 0, pending: 0 });
  });

  it('let a cancelled waiter leave at once, while both slots are still taken', async () => {
    await fillSlots(tabs[0], tabs[1]);
    await submit(tabs[2], 'cancelled');
    await untilWaiting(1);
    const state = await tabs[2].evaluate(
      () => (window.futures.cancelled.cancel(), window.futures.cancelled.state),
    );
    expect(state).toBe('cancelled');
    await untilLocks({ held: 2, pending: 0 });
    await submit(tabs[0], 'next');
    finish('b');
    await startOf('next');
    expect(started).toEqual(['a', 'b', 'next']);
  });

  it('get the slots of a tab that is closed, and its place in the queue', async () => {
    await fillSlots(tabs[0], tabs[0]);
    for (const [index, name] of ['closed', 'c', 'd'].entries()) {
      await submit(tabs[index], name);
      await untilWaiting(index + 1);
    }
    await tabs[0].close();
    await startOf('c');
    await startOf('d');
    expect(started.filter((name) => name !== 'closed')).toEqual(
      jasmine.arrayWithExactContents(['a', 'b', 'c', 'd']),
    );
    await untilLocks({ held: 2, pending: 0 });
  });
});
