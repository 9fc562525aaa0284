import { setTimeout } from 'node:timers/promises';
import { launchThrottlingChromium } from './hidden-tab-browser.js';
import { useLibraryPage } from './library-page.js';

describe('A poll with activeWhile: pageIsActive()', () => {
  const site = useLibraryPage();
  let browser, tab, polls;
  const countPoll = ({ url }) => url === '/poll' && polls++;

  beforeEach(async () => {
    polls = 0;
    site.http.on('request', countPoll);
    browser = await launchThrottlingChromium();
    tab = await browser.open(site.url);
    await tab.send('Network.enable');
  });
  afterEach(() => (site.http.off('request', countPoll), browser?.close()));

  const setOffline = (offline) =>
    tab.send('Network.emulateNetworkConditions', {
      offline,
      latency: 0,
      downloadThroughput: -1,
      uploadThroughput: -1,
    });

  for (const [state, leave, comeBack] of [
    ['hidden', () => tab.hide(), () => tab.show()],
    ['offline', () => setOffline(true), () => setOffline(false)],
  ]) {
    it(`sends nothing while its tab is ${state}, and runs once on return`, async () => {
      await tab.evaluate(async () => {
        const { Chronometer, FutureAction, pageIsActive } = window.library;
        window.starts = [];
        // With 'all', a run for each slot that was missed would follow at once.
        const options = { activeWhile: pageIsActive(), missed: 'all' };
        const send = () => (window.starts.push(performance.now()), fetch('/poll'));
        window.poll = new Chronometer().execute(FutureAction.every(2000, send, options).after(0));
        window.nextAnswer = () => new Promise((resolve) => window.poll.results$.subscribe(() => resolve()));
        await window.nextAnswer();
      });
      await leave();
      const before = await tab.evaluate(async () => {
        while (!document.hidden && navigator.onLine) await new Promise((resolve) => setTimeout(resolve, 20));
        window.answered = window.nextAnswer();
        return { runs: window.starts.length, away: performance.now() - window.starts[0] };
      });
      // Two slots pass, and the tab is back shortly after the second.
      await setTimeout(4200 - (before.away % 2000));
      expect([polls, await tab.evaluate(() => window.starts.length)]).toEqual([before.runs, before.runs]);

      await comeBack();
      const { slots, delay } = await tab.evaluate(async () => {
        await window.answered;
        await new Promise((resolve) => setTimeout(resolve, 200));
        const delay = window.poll.getDelay();
        window.poll.cancel();
        return { delay, slots: window.starts.map((time) => Math.floor((time - window.starts[0]) / 2000)) };
      });
      // One run, within the slot of the return, and the next is waited for.
      expect(slots.slice(before.runs)).toEqual([Math.floor(before.away / 2000) + 2]);
      expect(polls).toBe(before.runs + 1);
      expect(delay).toBeGreaterThan(0);
    });
  }
});
