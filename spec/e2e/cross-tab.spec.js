import { chromium } from 'playwright-core';
import { findChromium } from '../../scripts/find-chromium.js';
import { useLibraryPage } from './library-page.js';

describe('Three tabs that share a CrossTabLimiter of 2', () => {
  const site = useLibraryPage();
  let browser, context, tabs;
  /** The tasks that are running, by name. Each has told this process so, and ends when its function is called. */
  let running;
  let started, mostAtOnce, onStart;

  beforeAll(async () => void (browser = await chromium.launch(await findChromium())));
  afterAll(() => browser?.close());

  beforeEach(async () => {
    [running, started, mostAtOnce, onStart] = [new Map(), [], 0, undefined];
    context = await browser.newContext();
    context.on('weberror', (event) => fail(event.error()));
    await context.exposeFunction('work', (name) => {
      const ending = new Promise((resolve) => running.set(name, resolve));
      started.push(name);
      mostAtOnce = Math.max(mostAtOnce, running.size);
      onStart?.(name);
      return ending;
    });
    tabs = await Promise.all([openTab(), openTab(), openTab()]);
  });
  afterEach(() => context.close());

  async function openTab() {
    const tab = await context.newPage();
    await tab.goto(site.url);
    await tab.evaluate(() => {
      window.limiter = new window.library.CrossTabLimiter({ name: 'uploads', maxConcurrency: 2 });
      window.futures = {};
    });
    return tab;
  }

  const submit = (tab, ...names) =>
    tab.evaluate((names) => {
      for (const name of names) window.futures[name] = window.limiter.submit(() => window.work(name));
    }, names);

  const startOf = (name) =>
    new Promise((resolve) => {
      onStart = () => started.includes(name) && resolve();
      onStart();
    });

  function finish(name) {
    running.get(name)(name);
    running.delete(name);
  }

  const untilLocks = (expected) =>
    tabs[2].evaluate(async (expected) => {
      for (;;) {
        const { held, pending } = await navigator.locks.query();
        if (held.length === expected.held && pending.length === expected.pending) return;
      }
    }, expected);

  /** The first waiter holds the queue's lock and asks for both slots. Each other one asks for the queue's lock. */
  const untilWaiting = (count) => untilLocks({ held: 3, pending: count + 1 });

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
      await new Promise((resolve) => (onStart = () => started.length >= 45 - waiting && resolve())());
      await untilWaiting(waiting);
      finish([...running.keys()][waiting % 2]);
    }
    onStart = finish;
    [...running.keys()].forEach(finish);
    const results = tabs.map((tab) => tab.evaluate(() => Promise.all(Object.values(window.futures))));
    expect(await Promise.all(results)).toEqual(names);
    expect([mostAtOnce, started.length]).toEqual([2, 45]);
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
