import { setTimeout } from 'node:timers/promises';
import { launchThrottlingChromium } from './hidden-tab-browser.js';
import { useLibraryPage } from './library-page.js';

describe('A 50 ms FutureAction on workerClock, in a hidden tab,', () => {
  const site = useLibraryPage();
  let browser, tab;

  beforeEach(async () => {
    browser = await launchThrottlingChromium();
    tab = await browser.openHidden(site.url);
    await tab.evaluate(() => {
      const { Chronometer, ChronometerScheduler, FutureAction, workerClock } = window.library;
      const scheduler = new ChronometerScheduler({ clock: workerClock() });
      window.runs = [];
      window.action = FutureAction.every(50, () => window.runs.push(performance.now()));
      new Chronometer({ scheduler }).execute(window.action);
    });
  });
  afterEach(() => browser?.close());

  it('gets at least ten times the runs of interval(50)', async () => {
    const { runs, ticks, hidden } = await tab.evaluate(async () => {
      const ticks = [];
      // Throttling starts a while after the tab is hidden. It is on once ten ticks take nine seconds.
      await new Promise((resolve) =>
        window.library.interval(50).subscribe(() => {
          if (ticks.push(performance.now()) > 11) ticks.shift();
          if (ticks.at(-1) - ticks[0] >= 9000) resolve();
        }),
      );
      const runs = window.runs.filter((time) => time > ticks[0]);
      return { runs: runs.length, ticks: ticks.length - 1, hidden: document.hidden };
    });
    expect(hidden).toBeTrue();
    expect(runs).toBeGreaterThanOrEqual(10 * ticks);
  });

  it('stops while the page is frozen, and goes on afterwards', async () => {
    await tab.evaluate(() => {
      window.runsAt = {};
      for (const event of ['freeze', 'resume']) {
        document.addEventListener(event, () => (window.runsAt[event] = window.runs.length));
      }
    });
    await tab.send('Page.setWebLifecycleState', { state: 'frozen' });
    await setTimeout(1000);
    await tab.send('Page.setWebLifecycleState', { state: 'active' });
    const { freeze, resume } = await tab.evaluate(async () => {
      await new Promise((resolve) =>
        window.action.results$.subscribe(() => 'resume' in window.runsAt && resolve()),
      );
      return window.runsAt;
    });
    expect(resume - freeze).toBe(0);
  });
});
