import { WorkerPool } from '../../src/worker/index.js';
import { useLongTimeout } from '../support/long-timeout.js';
import { virtualTime } from '../support/virtual-time.js';

const NodeWorker = globalThis.process?.getBuiltinModule?.('worker_threads').Worker;
const here = import.meta.url;

export const isNode = NodeWorker !== undefined;

// webpack finds a worker's script only where it is spelt out like this.
const webWorkers = {
  tasks: () => new Worker(new URL('./fixtures/tasks.js', import.meta.url)),
  broken: () => new Worker(new URL('./fixtures/broken.js', import.meta.url)),
  late: () => new Worker(new URL('./fixtures/late.js', import.meta.url)),
  early: () => new Worker(new URL('./fixtures/early.js', import.meta.url)),
  twice: () => new Worker(new URL('./fixtures/twice.js', import.meta.url)),
  sealed: () => new Worker(new URL('./fixtures/sealed.js', import.meta.url)),
  missing: () => new Worker('/base/spec/worker/fixtures/missing.js'),
};

/** A real worker of this host, running one of the scripts in fixtures/. */
export function startWorker(script: keyof typeof webWorkers) {
  return isNode ? new NodeWorker(new URL(`./fixtures/${script}.js`, here)) : webWorkers[script]();
}

/** Resolves when `worker` sends a message that `matches`. */
export function nextMessage(worker, matches) {
  return new Promise<void>((resolve) => {
    if (isNode) worker.on('message', (data) => matches(data) && resolve());
    else worker.addEventListener('message', ({ data }) => matches(data) && resolve());
  });
}

/** Submits a task that reports its start, and resolves then. The future is wrapped, or it would be awaited. */
export function started(pool, name: string, input?, options?) {
  return new Promise((resolve, reject) => {
    const future = pool.submit(name, input, { ...options, onProgress: () => resolve({ future }) });
    future.addListener(() => reject(new Error(`${name} never started: it has ${future.state}`)));
  });
}

/** What `future` fails with. */
export async function failureOf(future) {
  const outcome = await future.settled();
  expect(outcome.state).toBe('failed');
  return outcome.error;
}

/** How many workers are busy and how many tasks wait. */
export function statsOf(pool) {
  let stats;
  pool.stats$.subscribe((latest) => (stats = latest)).unsubscribe();
  return stats;
}

/**
 * Call it inside a `describe`. It returns a function that makes a pool of one real worker on virtual time.
 * After each spec the pools are shut down, and must leave no worker and no timer.
 */
export function usePools() {
  const made = [];
  useLongTimeout();
  afterEach(async () => {
    for (const { pool, alive, scheduler } of made.splice(0)) {
      pool.shutdownNow();
      await pool.awaitTermination();
      if (alive.size > 0) fail(`The pool left ${alive.size} workers`);
      if (scheduler.pending > 0) fail(`The pool left ${scheduler.pending} timers`);
    }
  });

  return ({ create = () => startWorker('tasks'), ...options } = {}) => {
    const { clock, scheduler } = virtualTime();
    const workers = [];
    const alive = new Set();
    const createWorker = () => {
      const worker = create();
      workers.push(worker);
      alive.add(worker);
      if (isNode) return worker.on('exit', () => alive.delete(worker));
      const terminate = worker.terminate.bind(worker);
      return Object.assign(worker, { terminate: () => (alive.delete(worker), terminate()) });
    };
    const pool = new WorkerPool(createWorker, { size: 1, scheduler, ...options });
    made.push({ pool, alive, scheduler });
    return { pool, clock, scheduler, workers, alive };
  };
}
