import { createRequire } from 'node:module';
import * as library from 'rx-futures';
import { afterEach, expect, test, vi } from 'vitest';
import scenarios from './scenarios/scenarios.cjs';

afterEach(() => vi.useRealTimers());

test('import and require give one copy', () => {
  expect(createRequire(import.meta.url)('rx-futures').futureConfig).toBe(library.futureConfig);
});

test.each(Object.entries(scenarios))('%s on fake timers', (_, scenario) => {
  vi.useFakeTimers();
  return scenario(library, { step: 60_000, pass: vi.advanceTimersByTimeAsync });
});
