// `npm run test:browser` bundles the specs, then starts Karma with `browsers`, `bundleFolder` and `seed`.
import { existsSync } from 'node:fs';
import { findChromium } from './scripts/find-chromium.js';

export default async function configure(config) {
  const { browsers, bundleFolder, seed } = config;
  if (!bundleFolder)
    throw new Error('Start Karma with `npm run test:browser`, which bundles the specs first');

  const chromium = browsers.includes('chromium') ? await findChromium() : undefined;
  if (chromium) Object.assign(process.env, chromium.env, { CHROME_BIN: chromium.executablePath });
  // With no GPU, WebKit composites through a software driver that now and then crashes the page.
  if (browsers.includes('webkit')) process.env.WEBKIT_DISABLE_COMPOSITING_MODE = '1';

  config.set({
    plugins: [
      'karma-jasmine',
      'karma-sourcemap-loader',
      'karma-chrome-launcher',
      'karma-firefox-launcher',
      { 'launcher:webkit': ['type', WebKitLauncher] },
    ],
    frameworks: ['jasmine'],
    client: { jasmine: { failSpecWithNoExpectations: true, seed } },
    files: [
      `${bundleFolder}/main.js`,
      // Worker chunks and data files are fetched by the specs.
      { pattern: `${bundleFolder}/**`, included: false },
      { pattern: 'spec/**/*.*', included: false, nocache: true },
    ],
    preprocessors: { [`${bundleFolder}/main.js`]: ['sourcemap'] },
    customLaunchers: {
      chromium: { base: 'ChromeHeadless', flags: [...(chromium?.args ?? []), '--remote-debugging-port=0'] },
      firefox: { base: 'FirefoxHeadless' },
    },

    // Any free port, so that several runs can share a machine.
    port: 0,
    hostname: '127.0.0.1',
    listenAddress: '127.0.0.1',
    singleRun: true,
    autoWatch: false,
    // A spec that settles a million futures keeps the page from answering for a while.
    pingTimeout: 120_000,
    browserNoActivityTimeout: 120_000,
    captureTimeout: 120_000,

    reporters: ['dots'],
    colors: Boolean(process.stdout.isTTY),
    logLevel: config.LOG_WARN,
    formatError: (text) => text.replace(/ <- \S+:\d+/g, '').replace(/build\/browser-\w+\/bundle\//g, ''),
  });
}

// WebKitGTK's own small browser, which Debian and Ubuntu ship with webkit2gtk-driver.
function WebKitLauncher(baseBrowserDecorator) {
  baseBrowserDecorator(this);
  this.name = 'WebKit';
  this.ENV_CMD = 'WEBKIT_BIN';
  this.DEFAULT_CMD = {
    linux: ['x86_64', 'aarch64']
      .flatMap((cpu) =>
        ['4.1', '4.0'].map((api) => `/usr/lib/${cpu}-linux-gnu/webkit2gtk-${api}/MiniBrowser`),
      )
      .find((file) => existsSync(file)),
  };
}
WebKitLauncher.$inject = ['baseBrowserDecorator'];
