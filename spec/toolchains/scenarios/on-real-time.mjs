import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import process from 'node:process';
import * as library from 'rx-futures';
import scenarios from './scenarios.cjs';

// A scenario that never settles lets the process end early, which must not count as success.
process.exitCode = 1;

const require = createRequire(import.meta.url);
for (const specifier of require('./specifiers.json')) {
  assert.deepEqual(
    { ...require(specifier) },
    { ...(await import(specifier)) },
    `${specifier} has two copies`,
  );
}
for (const scenario of Object.values(scenarios)) await scenario(library, { step: 20, pass() {} });
process.exitCode = 0;
