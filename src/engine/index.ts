// The engine's one door. Other folders hold cells, and do to them only what is named here.

export { onAbort } from './abort-signal.js';
export { cellOf, cellOfValue, follow, Handle, isFuture, isObject, isThenable, resolve } from './adopt.js';
export { asObservable, type NativeObservable } from './as-observable.js';
export { noticeAwait } from './awaiting.js';
export { Cancellation, cancellationOf, explainCancellation } from './cancellation.js';
export { cancelTogether, isCancelling, postpone } from './cascade.js';
export { beginEpoch, type Cell, createCell, type Hooks, hooksOf, setWork, type Work } from './cell.js';
export {
  CancellationError,
  CapacityReachedError,
  ExecutionError,
  FutureTimeoutError,
  IllegalStateError,
  isCancellation,
  RejectedExecutionError,
} from './errors.js';
export { giveUpOn, hearFailure, markHandled } from './failure-reports.js';
export { type FutureConfig, futureConfig, reportSuppressed } from './future-config.js';
export { type Feed, Gathering, gatherValue, type Judge, type Losers } from './gathering.js';
export {
  cellOfRun,
  type IndexedContext,
  ItemRun,
  type RunHost,
  runStreaming,
  startItem,
} from './item-run.js';
export { endWork, inheritWork, tellEndWatchers } from './leftover.js';
export { unlink } from './links.js';
export { listen, wait, type Waiter, watch } from './listeners.js';
export { withLongStack } from './long-stack.js';
export { NO_VALUE } from './observation.js';
export {
  hasSucceeded,
  isDone,
  isOpen,
  isUnhandled,
  type Outcome,
  replaceResult,
  stateOf,
  takeError,
  takeOutcome,
  takeValue,
} from './outcome.js';
export { hasEnded, interruptLeftover, markHandedOn, whenEnded, whenWorkEnds } from './ownership.js';
export {
  describeSteps,
  describeWork,
  namedAfter,
  pendingSteps,
  runningStackTrace,
  timedOut,
} from './pending-steps.js';
export { copyOutcome, fail, reject, succeed } from './settle.js';
export { dropKept, pinSignals, signalOf } from './signals.js';
export {
  derive,
  deriveByMap,
  deriveByRecovery,
  deriveByTask,
  shield,
  type StepCallback,
  Undoable,
} from './steps.js';
export {
  cancel,
  cancelOnAbort,
  failAndInterrupt,
  forbidCancel,
  letGo,
  passCancellation,
  setOwned,
} from './stop.js';
export { MAY_BE_EMPTY, runTask, type TaskContext } from './task-run.js';
