// One dev server and one browser for all the demo's specs, and a fresh page for each.
import { chromium } from 'playwright-core';
import webpack from 'webpack';
import WebpackDevServer from 'webpack-dev-server';
import { findChromium } from '../../scripts/find-chromium.js';
import config from '../../webpack.config.js';

const PATIENCE = 45_000;
export const LONG = 240_000;

let starting;

async function start() {
  const compiler = webpack({
    ...config,
    stats: 'errors-warnings',
    infrastructureLogging: { level: 'warn' },
    watchOptions: { ignored: /./ },
  });
  const compiled = new Promise((resolve) => compiler.hooks.done.tap('specs', resolve));
  const server = new WebpackDevServer({ ...config.devServer, port: 0, liveReload: false }, compiler);
  await server.start();
  const browser = await chromium.launch(await findChromium());
  return { server, browser, stats: await compiled };
}

afterAll(async () => {
  const running = await starting;
  await running?.browser.close();
  await running?.server.stop();
}, LONG);

/** Gives the specs of a suite `http`, the dev server, its `origin`, and `open`. A spec fails if its page complains. */
export function useDemo() {
  const demo = {};
  let contexts;
  let complaints;
  let tolerated;

  beforeAll(async () => {
    const { server, stats } = await (starting ??= start());
    if (stats.hasErrors() || stats.hasWarnings()) throw new Error(stats.toString('errors-warnings'));
    demo.http = server.server;
    demo.origin = `http://127.0.0.1:${demo.http.address().port}`;
  }, LONG);

  beforeEach(() => {
    contexts = [];
    complaints = [];
    tolerated = undefined;
  });

  afterEach(async () => {
    expect(complaints.filter((text) => !tolerated?.test(text)))
      .withContext('errors, warnings and requests to other hosts')
      .toEqual([]);
    for (const context of contexts) await context.close();
  });

  /** Lets this spec's page complain in one way, as the browser does of each failed request. */
  demo.tolerate = (pattern) => void (tolerated = pattern);

  /** Opens the page with one panel in view. The options are those of a Playwright context. */
  demo.open = async (id, options) => {
    const context = await (
      await starting
    ).browser.newContext({ viewport: { width: 1280, height: 900 }, ...options });
    contexts.push(context);
    context.setDefaultTimeout(PATIENCE);
    const page = await context.newPage();
    const checkHost = (url) => {
      const { host } = new URL(url.replace(/^blob:/, ''));
      if (host !== new URL(demo.origin).host) complaints.push(`A request to ${url}`);
    };
    page.on('console', (message) => {
      if (['error', 'warning'].includes(message.type())) complaints.push(message.text());
    });
    page.on('pageerror', (error) => complaints.push(error.stack));
    page.on('request', (request) => checkHost(request.url()));
    page.on('websocket', (socket) => checkHost(socket.url()));
    await page.goto(`${demo.origin}/#${id}`);
    const panel = page.locator(`#${id}`);
    return { page, panel, button: (name) => panel.getByRole('button', { name, exact: true }) };
  };

  return demo;
}

/** Waits until `read` gives what is expected (a value, or a pattern), and then expects it. */
export async function eventually(read, expected) {
  const matcher = expected instanceof RegExp ? jasmine.stringMatching(expected) : expected;
  const isExpected = (value) =>
    expected instanceof RegExp ? expected.test(value) : JSON.stringify(value) === JSON.stringify(expected);
  const deadline = Date.now() + PATIENCE;
  let value = await read();
  while (!isExpected(value) && Date.now() < deadline) {
    await new Promise((resolve) => setTimeout(resolve, 50));
    value = await read();
  }
  expect(value).toEqual(matcher);
}

/** Waits until the element that `selector` finds within `parent` has this text. */
export function shows(parent, selector, expected) {
  return eventually(() => parent.locator(selector).textContent(), expected);
}

/** Watches the server's sockets directly, and lists each later request to `path` with how it ended. */
export function watchRequests(http, path) {
  const requests = [];
  http.prependListener('request', (request, response) => {
    const url = new URL(request.url, 'http://127.0.0.1');
    if (url.pathname !== path) return;
    const seen = { ...Object.fromEntries(url.searchParams), state: 'open', arrivedAt: performance.now() };
    requests.push(seen);
    response.on('close', () => (seen.state = response.writableEnded ? 'answered' : 'aborted'));
  });
  return requests;
}
