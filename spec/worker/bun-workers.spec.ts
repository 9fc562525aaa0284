import { WorkerPool } from '../../src/worker/index.js';
import { failureOf, startWorker, usePools } from './pools.js';

describe("A WorkerPool whose workers are like Bun's Web Workers", () => {
  const poolOf = usePools();

  it("runs tasks although the port's close cannot be replaced", async () => {
    expect(await poolOf({ create: () => startWorker('sealed') }).pool.submit('square', 3)).toBe(9);
  });

  it('keeps the process alive only for a task, and hears the close event', async () => {
    const log = [];
    const worker = Object.assign(new EventTarget(), {
      postMessage() {},
      terminate() {},
      ref: () => log.push('ref'),
      unref: () => log.push('unref'),
    });
    const pool = new WorkerPool(() => worker, { size: 1 });
    pool.submit('task').cancel();
    const future = pool.submit('task');
    expect(log).toEqual(['unref', 'ref', 'unref', 'ref']);
    worker.dispatchEvent(Object.assign(new Event('close'), { code: 3 }));
    expect((await failureOf(future)).message).toMatch(/exited with code 3$/);
  });
});
