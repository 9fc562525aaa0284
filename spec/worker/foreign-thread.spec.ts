import { failureOf, isNode, nextMessage, startWorker, usePools } from './pools.js';

describe('exposeTasks', () => {
  const poolOf = usePools();

  it('sends, changes and throws nothing in a thread that no pool owns, however often it is called', async () => {
    const worker = startWorker('twice');
    const heard = [];
    if (isNode) worker.on('error', (error) => heard.push(error));
    else worker.addEventListener('error', ({ message }) => heard.push(message));
    const report = nextMessage(worker, (data) => heard.push(data) && 'isUntouched' in data);
    worker.postMessage({ kind: 'rx-futures:run', name: 'first' });
    worker.postMessage('report');
    await report;
    await worker.terminate();
    expect(heard).toEqual([{ isUntouched: true }]);
  });

  it("fails the load of a pool's worker that calls it twice", async () => {
    const { pool } = poolOf({ create: () => startWorker('twice') });
    expect(String(await failureOf(pool.submit('first')))).toMatch(
      /^WorkerError: The worker failed to load: .*has exposed its tasks already/,
    );
  });
});
