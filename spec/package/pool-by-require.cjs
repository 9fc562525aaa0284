const assert = require('node:assert/strict');
const { isMainThread, Worker } = require('node:worker_threads');
const { exposeTasks, WorkerPool } = require('rx-futures/worker');

async function useThePool() {
  process.exitCode = 1;
  const pool = new WorkerPool(() => new Worker(__filename));
  assert.equal(await pool.submit('double', 21), 42);
  process.exitCode = 0;
}

if (isMainThread) useThePool();
else exposeTasks({ double: (value) => value * 2 });
