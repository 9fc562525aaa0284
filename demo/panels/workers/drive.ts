import { WorkerPool } from 'rx-futures/worker';
import type { Row } from './fractal.js';
import type { tasks } from './tasks.worker.js';

const pool = new WorkerPool<typeof tasks>(
  () => new Worker(new URL('./tasks.worker.js', import.meta.url)),
);

// Cancelling the future aborts the signal in the worker.
export const render = (detail: number, paint: (row: Row) => void) =>
  pool.submit('render', detail, { onProgress: paint });
