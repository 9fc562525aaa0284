import { waitFor } from 'rx-futures';
import { exposeTasks } from 'rx-futures/worker';
import type { WorkerTaskContext } from 'rx-futures/worker';
import { HEIGHT, renderRow, type Row } from './fractal.js';

export const tasks = exposeTasks({
  async render(detail: number, task: WorkerTaskContext<Row>) {
    for (let y = 0; y < HEIGHT && !task.signal.aborted; y++) {
      task.progress(renderRow(y, detail));
      await waitFor(0); // Lets a cancellation in.
    }
  },
});
