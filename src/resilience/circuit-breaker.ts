import type { Observable } from 'rxjs';
import { checkCount, checkOptionalFunction } from '../argument/checks.js';
import { refuse } from '../argument/refuse.js';
import {
  cancellationOf,
  type Cell,
  createCell,
  describeWork,
  hasSucceeded,
  isCancellation,
  isDone,
  namedAfter,
  reject,
  runTask,
  stateOf,
} from '../engine/index.js';
import { futureOf, type ListenableFuture } from '../future/listenable-future.js';
import { applyOptions, checkSubmission, submit } from '../future/submit.js';
import type { Executor, Resolved, SubmitOptions, Task, Where } from '../future/task.js';
import { checkWhere, isExecutor, submitTo } from '../future/where.js';
import { labelOf, type LimiterOptions } from '../limit/dispatcher.js';
import { inspectKey } from '../runtime/inspect-key.js';
import { reportError } from '../runtime/report-error.js';
import { schedulerOf } from '../scheduler/set-delay.js';
import { type Duration, toMilliseconds } from '../time/duration.js';
import { Circuit, type CircuitState } from './circuit.js';
import { CircuitOpenError } from './circuit-open-error.js';

/** How a {@link CircuitBreaker} is made. */
export interface CircuitBreakerOptions extends LimiterOptions {
  /** The share of failures at which it opens: above 0, and up to 1. The default is 0.5. */
  failureRate?: number;
  /** How many of the latest calls count. The default is 20. */
  windowSize?: number;
  /** How many calls it takes before it can open. The default is 10, or `windowSize` if that is less. */
  minimumCalls?: number;
  /** How long it stays open before it lets a probe run. The default is 30 seconds. */
  openFor?: Duration;
  /**
   * Whether an error counts as a failure; if not, it counts as a success. By default all do. It is not asked about a
   * timeout, which always is one, nor about a cancellation.
   */
  isFailure?: (error: unknown) => boolean;
  /** Where a task runs, such as a limiter. What becomes of a task before it starts there counts for nothing. */
  executor?: Where;
}

/**
 * An executor that stops calling a service that keeps failing. Once enough of the latest tasks have failed it opens,
 * and fails tasks with {@link CircuitOpenError} without running them. After `openFor` it is half-open: one probe runs,
 * and closes it or opens it again. A cancellation counts for nothing, unless a timeout caused it.
 *
 * @example
 * ```ts
 * const breaker = new CircuitBreaker({ name: 'prices', isFailure: isTransientHttpError });
 * const prices = await breaker.submit(({ signal }) => loadPrices(signal)).withTimeout({ seconds: 5 });
 * ```
 */
export class CircuitBreaker implements Executor {
  /** The state: now, and whenever it changes. Only a subscriber makes an open breaker hold a timer. */
  readonly state$: Observable<CircuitState>;
  private readonly circuit: Circuit;
  private readonly label: string;
  private readonly executor: Where | undefined;
  private readonly isFailure: ((error: unknown) => boolean) | undefined;
  private readonly onError: ((error: unknown) => void) | undefined;

  constructor(options: CircuitBreakerOptions = {}) {
    const scheduler = schedulerOf(options);
    const { failureRate = 0.5, windowSize = 20, minimumCalls = Math.min(10, windowSize) } = options;
    checkLimits(failureRate, windowSize, minimumCalls);
    const openFor = toMilliseconds(options.openFor ?? 30_000, 'openFor');
    this.label = labelOf('CircuitBreaker', options.name);
    checkWhere((this.executor = options.executor), 'executor');
    checkOptionalFunction((this.isFailure = options.isFailure), 'isFailure');
    checkOptionalFunction((this.onError = options.onError), 'onError');
    this.circuit = new Circuit({ failureRate, windowSize, minimumCalls, openFor }, scheduler);
    this.state$ = this.circuit.state$;
  }

  /** Where it stands now. */
  get state(): CircuitState {
    return this.circuit.state;
  }

  /**
   * Runs `task`, unless the breaker is open or its probe is running: then the future has failed with
   * `CircuitOpenError`. A task that waits in the `executor` is checked again when its turn comes.
   * @param options - `priority` is passed on to the `executor`.
   */
  submit<R>(task: Task<R>, options?: SubmitOptions & { priority?: number }): ListenableFuture<Resolved<R>> {
    checkSubmission(task, options);
    const { executor } = this;
    const onError = options?.onError ?? this.onError;
    if (executor === undefined || !this.circuit.admitsCall) return this.call(task, options, onError);
    const start = namedAfter(task, () => this.call<Resolved<R>>(task));
    const signal = options?.signal;
    if (!isExecutor(executor)) return submit(start, { executor, signal, onError });
    // The future is the executor's own, so a limiter before the breaker still reaches the task in one behind it.
    const passedOn = { signal, onError, priority: options?.priority };
    return futureOf(submitTo(executor, start, passedOn));
  }

  /** Closes it and forgets every call, also those in flight. */
  reset(): void {
    this.circuit.close();
  }

  /** The name and the state. */
  toString(): string {
    return `${this.label}[${this.state}]`;
  }

  /** @internal */
  [inspectKey](): string {
    return this.toString();
  }

  /** Runs `task` now and counts its result, or refuses it. */
  private call<T>(
    task: Task,
    options?: SubmitOptions,
    onError?: (error: unknown) => void,
  ): ListenableFuture<T> {
    const { circuit } = this;
    let generation: number | undefined;
    const cell: Cell = createCell(undefined, {
      _beforeListeners: () => generation !== undefined && circuit.endCall(generation, this.hasFailed(cell)),
      _describe: () => `${describeWork(cell) ?? 'running'} in ${this.label}`,
    });
    applyOptions(cell, options, onError);
    if (isDone(cell)) return futureOf(cell);
    if (circuit.admitsCall) {
      runTask(cell, (context) => ((generation = circuit.beginCall()), task(context)), task);
    } else {
      const why = this.state === 'open' ? 'is open' : 'is half-open, and its probe is running';
      reject(cell, new CircuitOpenError(`${this.label} ${why}`));
    }
    return futureOf(cell);
  }

  /** Gives `undefined` for a call that says nothing about the service. */
  private hasFailed(call: Cell): boolean | undefined {
    if (hasSucceeded(call)) return false;
    // The reason is a failure's error. Reading it so does not count as handling it.
    const { reason: error, timeout } = cancellationOf(call);
    if (timeout) return true;
    if (stateOf(call) === 'cancelled' || isCancellation(error)) return undefined;
    const { isFailure } = this;
    try {
      return isFailure === undefined || Boolean(isFailure(error));
    } catch (thrown) {
      reportError(thrown);
      return true;
    }
  }
}

function checkLimits(failureRate: number, windowSize: number, minimumCalls: number): void {
  if (typeof failureRate !== 'number') refuse('failureRate', 'a number', failureRate);
  if (!(failureRate > 0 && failureRate <= 1))
    refuse('failureRate', 'above 0 and up to 1', failureRate, RangeError);
  if (checkCount(windowSize, 'windowSize') === Infinity)
    refuse('windowSize', 'finite', windowSize, RangeError);
  if (checkCount(minimumCalls, 'minimumCalls') > windowSize) {
    refuse('minimumCalls', `at most the windowSize of ${windowSize}`, minimumCalls, RangeError);
  }
}
