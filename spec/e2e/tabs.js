import { chromium } from 'playwright-core';
import { findChromium } from '../../scripts/find-chromium.js';
import { useLibraryPage } from './library-page.js';

/** Gives each spec of a suite a browser profile of its own, in whose tabs tasks run until the spec ends them. */
export function useTabs() {
  const site = useLibraryPage();
  let browser, context, onStart;
  const tabs = {
    /** The tasks that are running, by name. Each has told this process so, and ends when its function is called. */
    running: new Map(),
    started: [],
    mostAtOnce: 0,

    async open(maxConcurrency, className = 'CrossTabLimiter') {
      const tab = await context.newPage();
      await tab.goto(site.url);
      await tab.evaluate(
        ([maxConcurrency, className]) => {
          window.limiter = new window.library[className]({ name: 'uploads', maxConcurrency });
          window.futures = {};
        },
        [maxConcurrency, className],
      );
      return tab;
    },

    submit: (tab, ...names) =>
      tab.evaluate((names) => {
        for (const name of names) window.futures[name] = window.limiter.submit(() => window.work(name));
      }, names),

    until: (isMet) => new Promise((resolve) => (onStart = () => isMet() && resolve())()),

    startOf: (name) => tabs.until(() => tabs.started.includes(name)),

    finish(name) {
      tabs.running.get(name)(name);
      tabs.running.delete(name);
    },

    /** Ends what runs, and from now on each task as it starts. */
    finishAll() {
      onStart = tabs.finish;
      [...tabs.running.keys()].forEach(tabs.finish);
    },

    untilLocks: (tab, expected) =>
      tab.evaluate(async (expected) => {
        for (;;) {
          const { held, pending } = await navigator.locks.query();
          if (held.length === expected.held && pending.length === expected.pending) return;
        }
      }, expected),

    /** Waits until so many tasks hold the queue's lock or ask for it. */
    untilQueued: (tab, count) =>
      tab.evaluate(async (count) => {
        for (;;) {
          const { held, pending } = await navigator.locks.query();
          const queue = [...held, ...pending].filter(({ name }) => name === 'rx-futures:queue:uploads');
          if (queue.length === count) return;
        }
      }, count),
  };

  beforeAll(async () => void (browser = await chromium.launch(await findChromium())));
  afterAll(() => browser?.close());

  beforeEach(async () => {
    Object.assign(tabs, { running: new Map(), started: [], mostAtOnce: 0 });
    onStart = undefined;
    context = await browser.newContext();
    context.on('weberror', (event) => fail(event.error()));
    await context.exposeFunction('work', (name) => {
      const ending = new Promise((resolve) => tabs.running.set(name, resolve));
      tabs.started.push(name);
      tabs.mostAtOnce = Math.max(tabs.mostAtOnce, tabs.running.size);
      onStart?.(name);
      return ending;
    });
  });
  afterEach(() => context.close());

  return tabs;
}
