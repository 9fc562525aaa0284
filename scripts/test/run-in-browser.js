import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import karma from 'karma';
import webpack from 'webpack';
import { scratchFolder } from '../files.js';

/** Bundles spec files with webpack, and runs the bundle in a browser under Karma. */
export async function run({ host, files, instrumented, seed }) {
  const bundleFolder = await bundle(files, instrumented);
  const config = await karma.config.parseConfig(
    resolve('karma.conf.js'),
    { browsers: [host], bundleFolder, seed },
    { promiseConfig: true, throwErrors: true },
  );
  return new Promise((done) => {
    let result;
    const server = new karma.Server(config, (exitCode) => done({ ok: exitCode === 0, ...result }));
    server.on('browser_complete', ({ lastResult: { success, failed } }, { coverage, order } = {}) => {
      result = { passed: success, failed, coverage };
      if (failed > 0 && order) console.log(`\nRepeat this order with --seed=${order.seed}`);
    });
    server.start();
  });
}

async function bundle(files, instrumented) {
  const folder = scratchFolder('browser');
  writeFileSync(`${folder}/entry.js`, entryModule(files));
  const stats = await promisify(webpack)({
    mode: 'development',
    devtool: 'source-map',
    entry: resolve(folder, 'entry.js'),
    output: { path: resolve(folder, 'bundle'), devtoolModuleFilenameTemplate: '[resource-path]' },
    resolve: { extensionAlias: { '.js': ['.ts', '.js'] } },
    module: {
      parser: { javascript: { exportsPresence: 'error' } },
      rules: [{ test: /\.ts$/, loader: resolve('scripts/test/transpile.js'), options: { instrumented } }],
    },
    // package.json's "sideEffects": false is about the library. It would drop a spec's set-up imports.
    optimization: { sideEffects: false },
  });
  if (stats.hasErrors()) throw new Error(stats.toString('errors-only'));
  return `${folder}/bundle`;
}

// Loads the files in turn and only then starts Jasmine, as Node does, so a file may use top-level await.
function entryModule(files) {
  const imports = files.map(
    (file) => `await import(/* webpackMode: "eager" */ ${JSON.stringify(resolve(file))});`,
  );
  return `
    const karma = window.__karma__;
    const start = karma.start;
    async function load() {
      ${imports.join('\n')}
    }
    karma.start = (config) =>
      load().then(() => start.call(karma, config), (error) => karma.error(error + '\\n' + error?.stack));
  `;
}
