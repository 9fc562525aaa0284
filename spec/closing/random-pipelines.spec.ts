import fc from 'fast-check';
import { takeReports } from '../support/reports.js';
import { plans } from './pipeline-plans.js';
import { Trial } from './pipeline-trial.js';

const TIMEOUT = 120_000;

/** The steps whose resources have reached `step`. One that closed alone passes on none. */
function providers(step, steps) {
  const taken = steps.filter((other) => other.taker === step && !other.closesAlone);
  return [step, ...taken.flatMap((other) => providers(other, steps))];
}

/** The steps whose resources `step` may touch: its own, its inputs', and those of the step that it is nested in. */
function usedBy(step, steps) {
  const inputs = step.inputs.filter((input) => !input.closesAlone);
  const outer = step.enclosing ? usedBy(step.enclosing, steps) : [];
  return [step, ...inputs.flatMap((input) => providers(input, steps)), ...outer];
}

const pipelineOf = (step) => (step.closesAlone || !step.taker ? step : pipelineOf(step.taker));

function* closingFaults({ steps, resources, ending, busySlots }) {
  if (busySlots > 0) yield 'a slot is still held';
  for (const step of steps) {
    if (step.starts > 1) yield `step ${step.id} ran twice`;
    if (step.handle.closed.state !== 'succeeded') yield `step ${step.id} never says that it is closed`;
    if (String(step.handle).includes('pending')) yield `step ${step.id} is still pending`;
  }
  for (const { id, closes } of resources) if (closes !== 1) yield `resource ${id} closed ${closes} times`;
  const ordered = resources.filter((resource) => !resource.isStray);
  for (const step of steps.filter(({ starts }) => starts > 0)) {
    const used = usedBy(step, steps);
    for (const { id, closingAt } of ordered.filter((resource) => used.includes(resource.step))) {
      if (!(closingAt > step.endedAt)) yield `resource ${id} closed before step ${step.id} had ended`;
    }
  }
  for (const newer of ordered) {
    const used = usedBy(newer.step, steps);
    for (const older of ordered.filter(({ id }) => id < newer.id)) {
      const isBound = used.includes(older.step) || pipelineOf(older.step) === pipelineOf(newer.step);
      if (isBound && older.closingAt < newer.closedAt) yield `resource ${older.id} closed before ${newer.id}`;
    }
    if (ending && ending.state !== 'cancelled' && ending.at < newer.closedAt) {
      yield `the result came before resource ${newer.id} had closed`;
    }
    if (ending?.state === 'succeeded' && newer.fails && !pipelineOf(newer.step).closesAlone) {
      yield `the result succeeded though resource ${newer.id} failed to close`;
    }
  }
}

function* errorFaults({ thrown, seen }, reports) {
  for (const error of reports.thrown) yield `a callback threw ${error}`;
  const reported = [...reports.suppressed, ...reports.unobserved];
  for (const error of reported) if (error.name === 'CancellationError') yield 'a cancellation was reported';
  for (const error of thrown) {
    const times = [...seen, ...reported].filter((other) => other === error).length;
    if (times !== 1) yield `the failure of ${error.message} surfaced ${times} times`;
  }
}

async function checkTrials(seed, findFaults) {
  let resources = 0;
  const property = fc.asyncProperty(plans, async (plan) => {
    const trial = new Trial();
    await trial.run(plan);
    const faults = [...findFaults(trial, await takeReports())];
    if (faults.length > 0) throw new Error(faults.join('; '));
    resources += trial.resources.length;
  });
  await fc.assert(property, { seed, numRuns: 250, includeErrorInReport: true });
  expect(resources).toBeGreaterThan(1000);
}

describe('A random pipeline, with failures, slow closes and cancellations at any moment,', () => {
  it(
    'closes each resource once, newest first, one at a time, and never while a step that uses it runs',
    () => checkTrials(51, closingFaults),
    TIMEOUT,
  );

  it(
    'brings each failure to a handler, the result or a report, exactly once',
    () => checkTrials(52, errorFaults),
    TIMEOUT,
  );
});
