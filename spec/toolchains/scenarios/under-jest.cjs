const library = require('rx-futures');
const scenarios = require('./scenarios.cjs');
const specifiers = require('./specifiers.json');

afterEach(() => jest.useRealTimers());

test.each(specifiers)('loads %s', (specifier) => {
  expect(Object.keys(require(specifier))).not.toEqual([]);
});

test.each(Object.entries(scenarios))('%s on fake timers', (_, scenario) => {
  jest.useFakeTimers();
  return scenario(library, { step: 60_000, pass: jest.advanceTimersByTimeAsync });
});

test.each(Object.entries(scenarios))('%s on real time', (_, scenario) =>
  scenario(library, { step: 20, pass() {} }),
);
