/// <reference lib="esnext.disposable" preserve="true" />

export { exposeTasks } from './expose-tasks.js';
export { workerClock } from './worker-clock.js';
export { WorkerError } from './worker-error.js';
export type { WorkerLike } from './worker-link.js';
export { WorkerPool, type WorkerPoolOptions } from './worker-pool.js';
export type {
  ProgressOf,
  WorkerSubmitArguments,
  WorkerSubmitOptions,
  WorkerTask,
  WorkerTaskContext,
} from './worker-task.js';
