// Playwright makes every page believe that it is in front, so this speaks Chromium's own protocol.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { scratchFolder } from '../../scripts/files.js';
import { findChromium } from '../../scripts/find-chromium.js';

/** Starts a Chromium that throttles hidden tabs as it does for users. */
export async function launchThrottlingChromium() {
  const { executablePath, args, env } = await findChromium();
  const flags = [
    '--headless',
    '--remote-debugging-pipe',
    '--no-first-run',
    '--disable-background-networking',
    '--disable-component-update',
    // Timers are throttled all the same. This only keeps a busy machine from starving the tab's process.
    '--disable-renderer-backgrounding',
    `--user-data-dir=${scratchFolder('rx-futures-profile', tmpdir())}`,
  ];
  const child = spawn(executablePath, [...args, ...flags, 'about:blank'], {
    env,
    stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'],
  });
  const closed = once(child, 'close');
  const send = connect(child.stdio[3], child.stdio[4]);

  /** Opens `url` in front. */
  async function open(url) {
    const { targetId } = await send('Target.createTarget', { url: 'about:blank' });
    const { sessionId } = await send('Target.attachToTarget', { targetId, flatten: true });
    const tab = {
      send: (method, params) => send(method, params, sessionId),
      async evaluate(script) {
        const call = { expression: `(${script})()`, awaitPromise: true, returnByValue: true };
        const { result, exceptionDetails } = await tab.send('Runtime.evaluate', call);
        if (exceptionDetails) throw new Error(result.description);
        return result.value;
      },
      /** Opens another tab in front of it. */
      async hide() {
        await send('Target.createTarget', { url: 'about:blank' });
        await tab.evaluate(async () => {
          const deadline = performance.now() + 30_000;
          while (!document.hidden) {
            if (performance.now() > deadline)
              throw new Error('No tab is hidden. Set CHROME_BIN to a full Chromium');
            await new Promise((resolve) => setTimeout(resolve, 20));
          }
        });
      },
      show: () => send('Target.activateTarget', { targetId }),
    };
    await tab.send('Page.navigate', { url });
    await tab.evaluate(async () => {
      while (document.readyState !== 'complete') await new Promise((resolve) => setTimeout(resolve, 20));
    });
    return tab;
  }

  async function openHidden(url) {
    const tab = await open(url);
    await tab.hide();
    return tab;
  }

  return { open, openHidden, close: () => (void send('Browser.close'), closed) };
}

/** Messages are JSON, each ended by a zero byte. */
function connect(input, output) {
  const answers = [];
  let unread = '';
  output.setEncoding('utf8').on('data', (text) => {
    const messages = (unread + text).split('\0');
    unread = messages.pop();
    for (const message of messages.map((each) => JSON.parse(each))) answers[message.id]?.(message);
  });
  return (method, params, sessionId) =>
    new Promise((resolve, reject) => {
      const id = answers.length;
      answers.push(({ result, error }) =>
        error ? reject(new Error(`${method}: ${error.message}`)) : resolve(result),
      );
      input.write(`${JSON.stringify({ id, method, params, sessionId })}\0`);
    });
}
