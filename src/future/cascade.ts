/*
 * Settling one future settles the next, synchronously and depth first. This file keeps that from
 * overflowing the stack: past a depth, the rest waits in a queue that the outermost call empties.
 */
import { captureContext, runInContext } from '../runtime/async-context.js';

/** A cancellation takes two levels for each future, and must still be depth first for 64 of them. */
const DEEPEST = 132;

const stack = { depth: 0, cancellations: 0, postponed: [] as (() => void)[] };

export function isTooDeep(): boolean {
  return stack.depth >= DEEPEST;
}

/** Runs `step` just before the outermost call returns. Only for use inside a cascade. */
export function postpone<A, B>(step: (a: A, b: B) => void, a: A, b: B): void {
  const context = captureContext();
  stack.postponed.push(() => runInContext(context, () => step(a, b), undefined));
}

/** Runs `step` now, deeper by `levels`. */
export function descend<A, B>(step: (a: A, b: B) => void, a: A, b: B, levels = 1): void {
  stack.depth += levels;
  try {
    step(a, b);
    if (stack.depth === levels && stack.postponed.length > 0) runPostponed();
  } finally {
    stack.depth -= levels;
  }
}

function runPostponed(): void {
  while (stack.postponed.length > 0) {
    const steps = stack.postponed;
    stack.postponed = [];
    for (const step of steps) step();
  }
}

/**
 * Whether a cancellation is still spreading. A slot that it frees must not be given away yet, since the
 * next task in line may be about to be cancelled too.
 */
export function isCancelling(): boolean {
  return stack.cancellations > 0;
}

/** Makes all that `cancelSome` cancels count as one cancellation. */
export function cancelTogether(cancelSome: () => void): void {
  descend(whileCancelling, cancelSome, undefined);
}

function whileCancelling(cancelSome: () => void): void {
  stack.cancellations++;
  try {
    cancelSome();
  } finally {
    stack.cancellations--;
  }
}
