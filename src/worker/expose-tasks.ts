import { checkFunction, checkObject } from '../argument/checks.js';
import { refuse } from '../argument/refuse.js';
import { IllegalStateError } from '../future/errors.js';
import { type ListenableFuture, PlainFuture } from '../future/listenable-future.js';
import { runTask } from '../future/task-run.js';
import type { Outcome } from '../future/task.js';
import { remainderOf, whenWorkEnds } from '../future/unfinished-work.js';
import { nodeModule } from '../runtime/node-module.js';
import type { Reply, Request } from './messages.js';
import { pack, unpack } from './packed-error.js';
import { WorkerError, workerError } from './worker-error.js';
import type { WorkerTask } from './worker-task.js';

/** The way to the pool: a Web Worker's global scope, or Node's `parentPort`. */
interface Port extends Pick<MessagePort, 'addEventListener' | 'close'> {
  postMessage(reply: Reply, transfer?: object[]): void;
}

const portsInUse = new WeakSet<Port>();

/**
 * Offers `tasks` to the `WorkerPool` that started this worker, and returns them, for `typeof`. The pool sends
 * nothing to run before this call, so it may follow an `await`. Outside a worker it only returns them.
 * A second call in one worker throws `IllegalStateError`.
 *
 * @example
 * ```ts
 * const tasks = exposeTasks({ square: (n: number) => n * n });
 * export type Tasks = typeof tasks;
 * ```
 */
export function exposeTasks<Tasks extends Record<string, WorkerTask>>(tasks: Tasks): Tasks {
  checkObject(tasks, 'tasks');
  for (const [name, task] of Object.entries(tasks)) checkFunction(task, `tasks.${name}`);
  // The DOM's types describe `globalThis` as a window, and know fewer things to transfer than Node does.
  const port = (
    'DedicatedWorkerGlobalScope' in globalThis ? globalThis : nodeModule('worker_threads')?.parentPort
  ) as Port | undefined;
  if (port) serve(port, tasks);
  return tasks;
}

function serve(port: Port, tasks: Record<string, WorkerTask>): void {
  if (portsInUse.has(port)) throw new IllegalStateError('This worker has exposed its tasks already');
  portsInUse.add(port);

  let current: ListenableFuture<unknown> | undefined;
  port.addEventListener('message', ({ data }: MessageEvent<Request | undefined>) => {
    switch (data?.kind) {
      case 'rx-futures:hello':
        return port.postMessage({ kind: 'rx-futures:ready' });
      case 'rx-futures:run':
        current = start(port, tasks, data.name, data.input);
        return void current.addListener(() => (current = undefined));
      case 'rx-futures:cancel':
        return void current?.cancel(true, unpack(data.reason));
    }
  });
  // There is no telling which message was lost, so the worker is given up.
  port.addEventListener('messageerror', () => {
    throw new WorkerError('A message to the worker could not be read');
  });

  // Browsers have no event for a worker that closes itself.
  const close = port.close.bind(port);
  port.close = () => {
    port.postMessage({ kind: 'rx-futures:closed' });
    close();
  };
  port.postMessage({ kind: 'rx-futures:ready' });
}

function start(
  port: Port,
  tasks: Record<string, WorkerTask>,
  name: string,
  input: unknown,
): ListenableFuture<unknown> {
  const future = new PlainFuture();
  const moved = new Set<object>();
  future.onComplete((outcome) => {
    const lingers = remainderOf(future) !== undefined;
    sendOutcome(port, name, outcome, [...moved], lingers);
    if (lingers) whenWorkEnds(future, () => port.postMessage({ kind: 'rx-futures:idle' }));
  });
  runTask(future, (context) => {
    if (!Object.hasOwn(tasks, name))
      refuse('name', `one of the worker's tasks (${Object.keys(tasks).join(', ')})`, name);
    return tasks[name](input, {
      get signal() {
        return context.signal;
      },
      progress(value) {
        if (!future.isDone()) port.postMessage({ kind: 'rx-futures:progress', value });
      },
      transfer: (...objects) => objects.forEach((object) => moved.add(object)),
    });
  });
  return future;
}

function sendOutcome(
  port: Port,
  name: string,
  outcome: Outcome<unknown>,
  moved: object[],
  lingers: boolean,
): void {
  const fail = (error: unknown): void =>
    port.postMessage({ kind: 'rx-futures:failed', error: pack(error), lingers });
  if (outcome.state !== 'succeeded') return fail(outcome.error);
  try {
    port.postMessage({ kind: 'rx-futures:succeeded', value: outcome.value, lingers }, moved);
  } catch (error) {
    fail(workerError(`The result of task "${name}" could not be cloned`, error));
  }
}
