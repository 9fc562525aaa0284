import { setTimeout } from 'node:timers/promises';
import { chromium } from 'playwright-core';
import { serve } from '../../demo/angular/server.js';
import { findChromium } from '../../scripts/find-chromium.js';
import { buildAngularDemo } from './angular-demo-build.js';

describe('The Angular demo, built by ng build against the packed library,', () => {
  let folder, browser, server, page;
  /** The API requests that reached the server. Each is open until the spec answers or the page aborts it. */
  let requests;
  let problems;

  beforeAll(async () => {
    folder = buildAngularDemo();
    browser = await chromium.launch(await findChromium());
  }, 720_000);
  afterAll(() => browser?.close());

  beforeEach(async () => {
    requests = [];
    problems = [];
    server = await serve({ folder, port: 0, hold });
    const origin = `http://127.0.0.1:${server.address().port}/`;
    page = await browser.newPage();
    page.on('pageerror', (error) => problems.push(error.message));
    page.on(
      'console',
      (message) => ['error', 'warning'].includes(message.type()) && problems.push(message.text()),
    );
    page.on('request', (request) => request.url().startsWith(origin) || problems.push(request.url()));
    await page.goto(origin);
  });

  afterEach(async () => {
    await page.close();
    server.close().closeAllConnections();
    for (const problem of problems) fail(`The page reported, or fetched from elsewhere: ${problem}`);
  });

  function hold({ url, response, answer }) {
    const request = {
      path: url.pathname,
      subject: [...url.searchParams.values()][0],
      state: 'open',
      arrivedAt: performance.now(),
      answer: () => ((request.state = 'answered'), answer()),
      fail: (status = 500, headers = {}) => (
        (request.state = 'failed'),
        response.writeHead(status, headers).end()
      ),
    };
    response.on('close', () => request.state === 'open' && (request.state = 'aborted'));
    requests.push(request);
  }

  async function until(find) {
    const deadline = Date.now() + 30_000;
    while (!find()) {
      if (Date.now() > deadline) throw new Error(`Never came true: ${find}\n${JSON.stringify(requests)}`);
      await setTimeout(10);
    }
    return find();
  }

  const times = () => requests.filter(({ path }) => path === '/api/time');
  const searches = () => requests.filter(({ path }) => path === '/api/zones');
  const openRequest = (subject) =>
    until(() => requests.find((each) => each.subject === subject && each.state === 'open'));
  const shows = (text) => page.getByText(text).first().waitFor();

  async function search(query) {
    await page.getByLabel('Find a time zone').fill(query);
    return openRequest(query);
  }

  it('aborts a search that a new one replaces, and shows only the new results', async () => {
    const stale = await search('Paris');
    const fresh = await search('Tokyo');
    await until(() => stale.state === 'aborted');
    fresh.answer();
    await shows('Asia/Tokyo');
    expect(await page.locator('li span').allTextContents()).toEqual(['Asia/Tokyo']);
  });

  it('aborts a search whose box is cleared', async () => {
    const request = await search('Paris');
    await page.getByLabel('Find a time zone').clear();
    await until(() => request.state !== 'open');
    expect(request.state).toBe('aborted');
  });

  it('answers a search that it has made before from its cache', async () => {
    for (const city of ['Tokyo', 'Paris']) {
      (await search(city)).answer();
      await shows(`/${city}`);
    }
    await page.getByLabel('Find a time zone').fill('Tokyo');
    await shows('Asia/Tokyo');
    expect(searches().map(({ subject }) => subject)).toEqual(['Tokyo', 'Paris']);
  });

  it('sends a refused search again, no sooner than the server asks', async () => {
    const refused = await search('Tokyo');
    const refusedAt = performance.now();
    refused.fail(503, { 'retry-after': '1' });
    const again = await openRequest('Tokyo');
    expect(again.arrivedAt - refusedAt).toBeGreaterThan(990);
    again.answer();
    await shows('Asia/Tokyo');
    expect(problems.splice(0)).toEqual([jasmine.stringMatching(/Failed to load resource.*503/)]);
  });

  it('gives a search up after three attempts, and does not keep the failure', async () => {
    (await search('Tokyo')).fail();
    for (let again = 0; again < 2; again++) (await openRequest('Tokyo')).fail();
    await shows('The search failed');
    expect(searches().length).toBe(3);
    await search('Paris');
    (await search('Tokyo')).answer();
    await shows('Asia/Tokyo');
    expect(problems.splice(0)).toEqual(Array(3).fill(jasmine.stringMatching(/Failed to load resource.*500/)));
  });

  it('sends two requests for the time at once, and the next as each is answered', async () => {
    (await search('Europe')).answer();
    await shows('2 sent, 4 waiting');
    await until(() => times().length >= 2);
    const zones = await page.locator('li span').allTextContents();
    for (const [index, zone] of zones.slice(0, 4).entries()) {
      expect(times().length).toBe(index + 2);
      (await openRequest(zone)).answer();
      await openRequest(zones[index + 2]);
    }
    expect(times().map(({ subject }) => subject)).toEqual(jasmine.arrayWithExactContents(zones));
  });

  it('aborts the sent requests of clocks that are removed, and never sends the waiting ones', async () => {
    (await search('Europe')).answer();
    await shows('2 sent, 4 waiting');
    await until(() => times().length >= 2);
    (await search('nowhere')).answer();
    await shows('No time zone matches');
    await shows('0 sent, 0 waiting');
    await until(() => times().every(({ state }) => state !== 'open'));
    expect(times().map(({ state }) => state)).toEqual(['aborted', 'aborted']);
  });

  it('refreshes a clock by itself, and goes on after a refresh fails', async () => {
    (await search('Tokyo')).answer();
    (await openRequest('Asia/Tokyo')).answer();
    await shows(/\d\d:\d\d:\d\d/);
    const first = await page.locator('samp').textContent();
    (await openRequest('Asia/Tokyo')).fail();
    await shows('unavailable');
    (await openRequest('Asia/Tokyo')).answer();
    await shows(/\d\d:\d\d:\d\d/);
    expect(await page.locator('samp').textContent()).not.toBe(first);
    // The browser's own note on the failed request is all that is heard of it.
    expect(problems.splice(0)).toEqual([jasmine.stringMatching(/Failed to load resource.*500/)]);
  });
});
