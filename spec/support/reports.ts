import { config } from 'rxjs';
import { futureConfig } from '../../src/index.js';

// Taken at load, so that it still works under a fake clock.
const realSetTimeout = globalThis.setTimeout;

/** Resolves after the timers that are already due, and so after every report that is under way. */
export function hostTurn() {
  return new Promise<void>((resolve) => realSetTimeout(resolve));
}

const nothing = () => ({ unobserved: [] as unknown[], suppressed: [] as unknown[], thrown: [] as unknown[] });
let reports = nothing();

/** Collects the three kinds of report. Only the specs of the default reporting undo this. */
export function collectReports() {
  futureConfig.onUnobservedFailure = (error) => reports.unobserved.push(error);
  futureConfig.onSuppressedFailure = (error) => reports.suppressed.push(error);
  config.onUnhandledError = (error) => reports.thrown.push(error);
}

/**
 * What has been reported since the last call: failures that nobody observed, failures that lost to an
 * earlier outcome, and errors thrown by callbacks. A report that no spec takes fails the spec that caused it.
 */
export async function takeReports() {
  await hostTurn();
  const taken = reports;
  reports = nothing();
  return taken;
}
