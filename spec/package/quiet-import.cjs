// Loads each entry point that is named as an argument. `require` is synchronous, so whatever starts meanwhile
// was started by the package.
const assert = require('node:assert/strict');
const { createHook } = require('node:async_hooks');
const rxjs = require('rxjs');

const effects = [];
for (const name of ['window', 'document']) {
  Object.defineProperty(globalThis, name, { get: () => void effects.push(`read ${name}`) });
}
const hook = createHook({
  init(id, type) {
    if (type !== 'PROMISE') effects.push(`started a ${type}`);
  },
}).enable();
const names = process.argv.slice(2).flatMap((specifier) => Object.keys(require(specifier)));
hook.disable();

assert.deepEqual(effects, []);
assert.ok(names.length > 0);
assert.deepEqual(
  names.filter((name) => name in rxjs),
  [],
);
