import { test } from 'node:test';
import * as library from 'rx-futures';
import scenarios from './scenarios/scenarios.cjs';

for (const [name, scenario] of Object.entries(scenarios)) {
  test(`${name} on fake timers`, { timeout: 30_000 }, ({ mock }) => {
    mock.timers.enable();
    return scenario(library, { step: 60_000, pass: (ms) => mock.timers.tick(ms) });
  });
}
