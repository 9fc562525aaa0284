import { eventually, shows, useDemo, watchRequests } from './demo-fixture.js';

describe('the demo’s poll', () => {
  const demo = useDemo();

  it('shows results as they arrive, and Cancel aborts the request in flight at the server', async () => {
    const requests = watchRequests(demo.http, '/api/cpu');
    const { page, panel, button } = await demo.open('poll');
    await shows(panel, '#poll-latest', /^\d+%$/);
    await shows(panel, '#poll-answered', /^([2-9]|\d\d+)$/);

    // A slow request leaves a slow host the time to press the button.
    await panel.getByLabel('The server takes').fill('9000');
    await eventually(() => [requests.at(-1).duration, requests.at(-1).state], ['9000', 'open']);
    await button('Cancel').click();

    await eventually(() => requests.at(-1).state, 'aborted');
    await shows(panel, '#poll-aborted', '1');
    await shows(panel, '#poll-answered', String(requests.length - 1));
    await shows(panel, '#poll-status', 'Cancelled, and the request in flight was aborted.');
    const sent = requests.length;
    await page.waitForTimeout(2500);
    expect(requests.length).withContext('requests, two periods later').toBe(sent);

    await panel.getByLabel('The server takes').fill('100');
    await button('Start again').click();
    await eventually(() => requests[sent]?.state, 'answered');
  });

  it('closes the connection at the server when Cancel comes after the headers, while the body stalls', async () => {
    const { page, panel, button } = await demo.open('poll');
    const isSlow = (url) => url.includes('/api/cpu') && url.includes('duration=9000');
    const atServer = new Promise((resolve) =>
      demo.http.prependListener('request', function find({ url, socket }, response) {
        if (!isSlow(url)) return;
        demo.http.off('request', find);
        resolve({ socket, response });
      }),
    );
    // Once the page reads the body, the future of the fetch itself has succeeded.
    await page.evaluate(() => {
      const { json } = Response.prototype;
      Response.prototype.json = function () {
        window.reading = this.url;
        return json.call(this);
      };
    });
    await panel.getByLabel('The server takes').fill('9000');
    const { socket, response } = await atServer;
    await eventually(async () => isSlow(await page.evaluate(() => window.reading ?? '')), true);
    const seen = () => ({
      head: response.headersSent,
      body: response.writableEnded,
      closed: socket.destroyed,
    });
    expect(seen()).toEqual({ head: true, body: false, closed: false });

    await button('Cancel').click();
    await eventually(seen, { head: true, body: false, closed: true });
  });
});
