import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { allAsList } from 'rx-futures';
import { WorkerPool } from 'rx-futures/worker';
import workerpool from 'workerpool';
import { compare } from './compare.js';
import { items, sum } from './items.js';

const WORKERS = 2;

/** Round trips through two pools of Node's threads. The first run, which is not timed, starts the workers. */
export async function pools(settings) {
  const script = (name) => fileURLToPath(new URL(`workers/${name}.js`, import.meta.url));
  const ours = new WorkerPool(() => new Worker(script('ours')), { size: WORKERS });
  const peer = workerpool.pool(script('workerpool'), { maxWorkers: WORKERS, workerType: 'thread' });
  const row = {
    name: `${settings.count} no-op tasks on ${WORKERS} workers`,
    ours: async (count) => sum(await allAsList(items(count).map((item) => ours.submit('echo', item)))),
    peers: [
      {
        name: 'workerpool',
        run: async (count) => sum(await Promise.all(items(count).map((item) => peer.exec('echo', [item])))),
      },
    ],
  };
  try {
    return await compare([row], settings);
  } finally {
    ours.shutdownNow();
    await peer.terminate();
  }
}
