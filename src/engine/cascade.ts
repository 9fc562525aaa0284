/*
 * Settling one cell settles the next, synchronously and depth first. This file keeps that from
 * overflowing the stack: past a depth, the rest waits in a queue that the outermost call empties.
 */
import { captureContext, runInContext } from '../runtime/async-context.js';

/** A cancellation takes two levels for each cell, and must still be depth first for 64 of them. */
const DEEPEST = 132;

const stack = {
  depth: 0,
  cancellations: 0,
  postponed: [] as (() => void)[],
  /** While `cancelTogether` is marking, what it has to do afterwards. */
  heldBack: undefined as (() => void)[] | undefined,
};

export function isTooDeep(): boolean {
  return stack.depth >= DEEPEST;
}

/** Runs `step` just before the outermost call returns. Only for use inside a cascade. */
export function postpone<A>(step: (a: A) => void, a: A): void {
  const context = captureContext();
  stack.postponed.push(() => runInContext(context, () => step(a), undefined));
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

/** Runs `step` now if there is room on the stack, and otherwise postpones it. */
export function proceed<A>(step: (a: A) => void, a: A): void {
  if (isTooDeep()) postpone(step, a);
  else descend(step, a, undefined);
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

/** As `proceed`, for the step that spreads a cancellation. */
export function spread<A>(step: (a: A) => void, a: A): void {
  if (stack.heldBack) stack.heldBack.push(() => proceed(step, a));
  else whileCancelling(() => proceed(step, a));
}

/** As `whileCancelling`, and every cell is marked before any listener is told. */
export function cancelTogether(cancelSome: () => void): void {
  if (stack.heldBack) return cancelSome();
  const markAndTell = (): void => {
    const heldBack: (() => void)[] = (stack.heldBack = []);
    try {
      cancelSome();
    } finally {
      stack.heldBack = undefined;
      for (const tell of heldBack) tell();
    }
  };
  whileCancelling(markAndTell);
}

/** Makes all that `step` cancels, one after another, count as one cancellation. */
export function whileCancelling(step: () => void): void {
  descend(countAsCancellation, step, undefined);
}

function countAsCancellation(step: () => void): void {
  stack.cancellations++;
  try {
    step();
  } finally {
    stack.cancellations--;
  }
}
