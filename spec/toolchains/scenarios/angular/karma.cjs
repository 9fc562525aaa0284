// Angular's default Karma set-up, but headless and on loopback.
const webpackBuilder = '@angular-devkit/build-angular';
const usesWebpack = webpackBuilder in require('../../package.json').dependencies;

module.exports = (config) =>
  config.set({
    basePath: '../..',
    frameworks: ['jasmine', ...(usesWebpack ? [webpackBuilder] : [])],
    plugins: [
      'karma-jasmine',
      'karma-chrome-launcher',
      ...(usesWebpack ? [`${webpackBuilder}/plugins/karma`] : []),
    ].map((name) => require(name)),
    reporters: ['dots'],
    browsers: ['chromium'],
    customLaunchers: {
      chromium: {
        base: 'ChromeHeadless',
        flags: [...process.env.CHROME_FLAGS.split(' ').filter(Boolean), '--remote-debugging-port=0'],
      },
    },
    port: 0,
    hostname: '127.0.0.1',
    listenAddress: '127.0.0.1',
    browserNoActivityTimeout: 120_000,
    captureTimeout: 120_000,
  });
