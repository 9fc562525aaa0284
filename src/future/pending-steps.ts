import { statusOf } from './bypass.js';
import type { ListenableFuture } from './listenable-future.js';

type Future = ListenableFuture<unknown>;

/** Where each future was created, while `futureConfig.captureStacks` is on. */
const creationSites = new WeakMap<Future, Error>();

/** Calls `makeError` with room in its stack for the user's frames, below those of a chain of futures. */
export function withLongStack<E>(makeError: () => E): E {
  // Only V8 and JavaScriptCore have a limit, so it is not declared.
  const host = Error as { stackTraceLimit?: number };
  const limit = host.stackTraceLimit;
  if (limit === undefined) return makeError();
  host.stackTraceLimit = Infinity;
  const error = makeError();
  host.stackTraceLimit = limit;
  return error;
}

export function recordCreationSite(future: Future): void {
  creationSites.set(
    future,
    withLongStack(() => new Error()),
  );
}

/**
 * Describes what `future` waits for, step by step down to the running tasks. A long list keeps `atEachEnd`
 * steps at each end.
 */
export function describeSteps(
  future: Future,
  atEachEnd: number,
  describe: (step: Future) => string,
): string[] {
  const found = new Set<Future>();
  const toVisit = [future];
  for (let step = toVisit.pop(); step; step = toVisit.pop()) {
    if (found.has(step) || statusOf(step) !== 0) continue;
    found.add(step);
    if (step._source) toVisit.push(step._source);
    for (const input of step._work?._inputs?.().reverse() ?? []) toVisit.push(input);
  }
  const steps = [...found];
  const hidden = steps.length - 2 * atEachEnd;
  if (hidden <= 0) return steps.map(describe);
  return [
    ...steps.slice(0, atEachEnd).map(describe),
    `(${hidden} more)`,
    ...steps.slice(-atEachEnd).map(describe),
  ];
}

/** The pending steps, a line each, with the place where each was created if that is known. */
export function runningStackTrace(future: Future): string {
  return describeSteps(future, 10, (step) => {
    const frames = creationSites.get(step)?.stack?.split('\n') ?? [];
    // V8 puts the error's name first. The rest of the cut is room for this library's own frames.
    const site = frames.slice(1, 21).map((frame) => `\n    ${frame.trim()}`);
    return step._describe() + site.join('');
  }).join('\n');
}

/** Gives a wrapper the name of the user's function inside it, for descriptions to show. */
export function namedAfter<F>(original: { readonly name: string }, wrapper: F): F {
  return Object.defineProperty(wrapper, 'name', { value: original.name });
}
