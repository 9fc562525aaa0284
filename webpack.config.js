// Serves the demo: npm start
import { join } from 'node:path';
import { buildSync } from 'esbuild';

const fromRoot = (path) => join(import.meta.dirname, path);

// Node 20 cannot import TypeScript, so the demo's endpoints are compiled in memory.
const [endpoints] = buildSync({
  entryPoints: [fromRoot('demo/server/endpoints.ts')],
  bundle: true,
  format: 'esm',
  platform: 'node',
  write: false,
}).outputFiles;
const { createEndpoints } = await import(`data:text/javascript,${encodeURIComponent(endpoints.text)}`);

export default {
  mode: 'development',
  devtool: 'source-map',
  stats: 'minimal',
  entry: fromRoot('demo/main.ts'),
  output: { path: fromRoot('build/demo') },
  resolve: {
    alias: {
      'rx-futures$': fromRoot('src/index.ts'),
      'rx-futures/worker$': fromRoot('src/worker/index.ts'),
    },
    extensionAlias: { '.js': ['.ts', '.js'] },
  },
  module: {
    rules: [
      {
        test: /\.ts$/,
        oneOf: [
          { resourceQuery: '?listing', loader: fromRoot('demo/listing-loader.js') },
          // `npm run typecheck` checks the types.
          {
            loader: 'ts-loader',
            options: { configFile: fromRoot('demo/tsconfig.json'), transpileOnly: true },
          },
        ],
      },
    ],
  },
  devServer: {
    host: '127.0.0.1',
    static: { directory: fromRoot('demo/public'), serveIndex: false },
    // Compression would hold back the events of /api/ledger.
    compress: false,
    hot: false,
    client: { logging: 'warn', overlay: false },
    // The page can reach no other host. `workerClock` starts its worker from a blob.
    headers: { 'Content-Security-Policy': "default-src 'self'; worker-src 'self' blob:" },
    setupMiddlewares: (middlewares) => [
      ...middlewares,
      { name: 'demo-endpoints', path: '/api', middleware: createEndpoints() },
    ],
  },
};
