import { eventually, LONG, shows, useDemo, watchRequests } from './demo-fixture.js';

describe('the demo’s failing server', () => {
  const demo = useDemo();

  /** Which of the style sheet's colours the timeline has in it, at full strength. */
  const inksOf = (panel) =>
    panel.locator('canvas').evaluate((canvas) => {
      // Chromium warns of a canvas that is read twice.
      const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d');
      copy.drawImage(canvas, 0, 0);
      const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
      const pixels = new Set(new Uint32Array(data.buffer));
      return ['good', 'stop', 'bad'].filter((ink) => {
        const hex = getComputedStyle(canvas).getPropertyValue(`--${ink}`).match(/\w\w/g);
        return pixels.has(Number.parseInt(`ff${hex.reverse().join('')}`, 16));
      });
    });

  for (const [mood, fate, ink] of [
    ['slow', 'aborted', 'stop'],
    ['failing', 'answered', 'bad'],
  ]) {
    it(
      `is retried while it is ${mood}, left in peace by the open breaker, and used again once healthy`,
      async () => {
        demo.tolerate(/^Failed to load resource.*503/);
        const requests = watchRequests(demo.http, '/api/moody');
        const panel = (await demo.open('poll')).page.locator('#failures');
        await panel.getByLabel('The server is').evaluate((select, mood) => (select.value = mood), mood);
        expect(requests).withContext('requests, before the panel is seen').toEqual([]);
        await panel.scrollIntoViewIfNeeded();

        await shows(panel, '#failures-status', /is open/);
        await shows(panel, '#failures-refused', /^[1-9]/);
        await eventually(
          () => [...new Set(requests.map((each) => `${each.mood} ${each.state}`))],
          [`${mood} ${fate}`],
        );
        expect(await inksOf(panel)).toContain(ink);
        await shows(panel, '#failures-succeeded', '0');

        await panel.getByLabel('The server is').selectOption('healthy');
        await shows(panel, '#failures-status', /is closed/);
        await shows(panel, '#failures-succeeded', /^[2-9]/);
        expect(await inksOf(panel)).toContain('good');
        const silences = requests
          .slice(1)
          .map(({ arrivedAt }, index) => arrivedAt - requests[index].arrivedAt);
        expect(Math.max(...silences))
          .withContext('the longest silence, of a call a second')
          .toBeGreaterThan(3000);
      },
      LONG,
    );
  }

  it('gets three attempts of a call before that gives up', async () => {
    demo.tolerate(/^Failed to load resource.*503/);
    const requests = watchRequests(demo.http, '/api/moody');
    const { page } = await demo.open('poll');
    const panel = page.locator('#failures');
    await panel.getByLabel('The server is').evaluate((select) => (select.value = 'failing'));
    // The panel leaves the screen after its first call, so no other call begins.
    await page.evaluate(() => {
      const send = window.fetch;
      window.fetch = (url, options) => (String(url).includes('moody') && scrollTo(0, 0), send(url, options));
      document.getElementById('failures').scrollIntoView();
    });
    await shows(panel, '#failures-failed', '1');
    await shows(panel, '#failures-requests', '3');
    expect(requests.map(({ state }) => state)).toEqual(['answered', 'answered', 'answered']);
  });

  it('hears no more after Cancel', async () => {
    const requests = watchRequests(demo.http, '/api/moody');
    const { page, panel, button } = await demo.open('failures');
    await eventually(() => requests.length > 0, true);
    await button('Cancel').click();
    await shows(panel, '#failures-cancelled', /^[1-9]/);
    await eventually(() => requests.every(({ state }) => state === 'aborted'), true);
    const sent = requests.length;
    await page.waitForTimeout(2000);
    expect(requests.length).withContext('requests, two periods later').toBe(sent);
    await button('Start again').click();
    await eventually(() => requests.length > sent, true);
  });
});
