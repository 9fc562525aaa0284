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
});
