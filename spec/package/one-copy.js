// Loads each entry point that is named as an argument in both ways.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const require = createRequire(import.meta.url);
const root = dirname(require.resolve('rx-futures/package.json'));

for (const specifier of process.argv.slice(2)) {
  const imported = { ...(await import(specifier)) };
  assert.deepEqual({ ...require(specifier) }, imported);

  const commonJs = require(join(root, specifier.replace('rx-futures', 'dist/cjs')));
  assert.deepEqual(Object.keys(commonJs).sort(), Object.keys(imported));
  for (const name in imported) assert.equal(typeof commonJs[name], typeof imported[name], name);
}
