// Holds every spec to leaving nothing behind. It uses `fail`, since an `expect` here would hide a spec
// that has none of its own.
import { chronometerScheduler, futureConfig } from '../../src/index.js';
import { collectReports, takeReports } from './reports.js';

// WebKit caches how it reads these built-in globals, and can miss that a spec has replaced one. It does
// notice with an ordinary property.
for (const name of ['AbortController', 'navigator', 'Worker'].filter((name) => name in globalThis)) {
  const value = globalThis[name];
  delete globalThis[name];
  globalThis[name] = value;
}

let pendingBefore = 0;

beforeEach(() => {
  collectReports();
  futureConfig.captureStacks = false;
  pendingBefore = chronometerScheduler.pending;
});

afterEach(async () => {
  const left = chronometerScheduler.pending - pendingBefore;
  if (left > 0) fail(`The spec left ${left} actions on chronometerScheduler`);
  for (const [kind, errors] of Object.entries(await takeReports())) {
    if (errors.length > 0) fail(`The spec left ${errors.length} ${kind} errors, first ${String(errors[0])}`);
  }
});
